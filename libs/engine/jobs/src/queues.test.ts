import { Queue } from 'bullmq';
import { embeddedUrl, withConnection } from '#base/database';
import { withTestDatabase } from '../../../../test/support/database.js';
import { useBackend } from './backend.js';
import { INFERENCE_QUEUE, TASK_QUEUE } from './jobs.js';
import { Queues } from './queues.js';

test('a queue that is first wanted during an outage works after it', () =>
  withTestDatabase(async ({ database }, url) => {
    const allow = async (allowed) =>
      withConnection(await embeddedUrl('postgres'), (db) =>
        db.query(`ALTER DATABASE ${database} ALLOW_CONNECTIONS ${allowed}`),
      );
    const tasks = new Queue(TASK_QUEUE, useBackend({ kind: 'postgres', url, schema: 'jobs' }));
    const queues = new Queues(tasks);
    try {
      await queues.onModuleInit();
      await allow(false);
      await expect(queues.get(INFERENCE_QUEUE).count()).rejects.toThrow('not currently accepting');
      await allow(true);
      expect(await queues.get(INFERENCE_QUEUE).count()).toBe(0);
    } finally {
      await Promise.all([tasks.close(), queues.onApplicationShutdown()]);
    }
  }));
