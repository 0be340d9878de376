import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Job } from 'bullmq';
import { INFERENCE_QUEUE, JobRunner, JobServer, type AnyJob } from '#engine/jobs';
import { findLikeliestWorld, inferMarginals, learnWeights } from './handlers.js';
import { reason } from './reason.js';
import { runInShards, takeStep } from './shards/run-in-shards.js';

@Injectable()
export class InferenceProcessor implements OnApplicationBootstrap {
  constructor(
    private readonly server: JobServer,
    private readonly runner: JobRunner,
  ) {}

  onApplicationBootstrap(): void {
    // One job's threads use every core.
    this.server.serve(INFERENCE_QUEUE, 1, (job: Job & AnyJob) =>
      this.runner.run(job, async (task, context) => {
        const sent: AnyJob = job;
        if (sent.name === 'shard' && (task.kind === 'learn' || task.kind === 'infer'))
          return takeStep(task, sent.data, context);
        if (task.kind === 'learn')
          return (await runInShards(task, context)) ?? learnWeights(task, context);
        if (task.kind === 'infer')
          return (await runInShards(task, context)) ?? inferMarginals(task, context);
        if (task.kind === 'map') return findLikeliestWorld(task, context);
        if (task.kind === 'reason') return reason(task, context);
        throw new Error(`${task.name} is not for an inference worker`);
      }),
    );
  }
}
