import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Header } from '@nestjs/common';
import { collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import { Roster, RunHistory } from '#engine/catalog';
import { INFERENCE_QUEUE, Queues } from '#engine/jobs';
import { openApiDocument, type Output } from '#http/api';
import { Handles } from './handles.js';
import { HttpError } from './http-error.js';

const QUEUE_TIMEOUT_MS = 2000;

/** How the controller and its fleet are doing. */
@Controller()
export class OperationsController {
  private readonly process = new Registry();

  constructor(
    private readonly roster: Roster,
    private readonly history: RunHistory,
    private readonly queues: Queues,
  ) {
    collectDefaultMetrics({ register: this.process });
  }

  @Handles('health')
  health(): Output<'health'> {
    return { ok: true };
  }

  @Handles('ready')
  async ready(): Promise<Output<'ready'>> {
    await this.depths();
    return { ok: true };
  }

  @Handles('openApi')
  openApi(): Output<'openApi'> {
    return openApiDocument();
  }

  @Handles('listWorkers')
  workers(): Promise<Output<'listWorkers'>> {
    return this.roster.list();
  }

  @Handles('listQueues')
  async depths(): Promise<Output<'listQueues'>> {
    const served = (await this.roster.list()).flatMap(({ queues }) => queues);
    const counts = [...new Set([...this.queues.names, INFERENCE_QUEUE, ...served])]
      .sort()
      .map(async (name) => {
        const { waiting, active } = await this.queues.get(name).getJobCounts('waiting', 'active');
        return { name, waiting, active };
      });
    // While Redis is down, calls to it wait instead of failing, so they need a timeout.
    const silence = sleep(QUEUE_TIMEOUT_MS, undefined, { ref: false });
    const depths = await Promise.race([Promise.all(counts).catch(() => {}), silence]);
    if (depths) return depths;
    throw new HttpError(503, 'the queue is out of reach');
  }

  @Handles('metrics')
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  async metrics(): Promise<string> {
    const fleet = new Registry();
    const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
      new Gauge({ name: `deepdive_${name}`, help, labelNames, registers: [fleet] });
    const jobs = gauge('queue_jobs', 'Jobs in a queue.', 'queue', 'state');
    for (const { name, waiting, active } of await this.depths()) {
      jobs.labels(name, 'waiting').set(waiting);
      jobs.labels(name, 'active').set(active);
    }
    const workers = gauge('workers', 'Workers that serve a queue.', 'queue');
    for (const { queues } of await this.roster.list())
      for (const queue of queues) workers.labels(queue).inc();
    const runs = gauge('runs', 'Runs on record.', 'status');
    for (const { status, count } of await this.history.countRuns()) runs.labels(status).set(count);
    return Registry.merge([fleet, this.process]).metrics();
  }
}
