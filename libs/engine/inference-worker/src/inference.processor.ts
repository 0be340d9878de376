import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Job } from 'bullmq';
import {
  INFERENCE_QUEUE,
  JobRunner,
  JobServer,
  type AnyJob,
  type Handler,
  type Handlers,
  type ShardRound,
  type TaskOutcome,
} from '#engine/jobs';
import type { InferTask, LearnTask } from '#language/plan';
import { findLikeliestWorld, inferMarginals } from './infer-marginals.js';
import { learnWeights } from './learn-weights.js';
import { reason } from './reason.js';
import { runInShards, takeStep } from './shards/run-in-shards.js';

/** Runs a task in shards if its graph is large enough, and otherwise `whole`. */
function shardedOr<T extends LearnTask | InferTask>(
  whole: Handler<T>,
): Handler<T, TaskOutcome | ShardRound | void> {
  return async (task, context, job) =>
    job.name === 'shard'
      ? takeStep(task, job.data, context)
      : ((await runInShards(task, context)) ?? whole(task, context, job));
}

const HANDLERS: Handlers<'inference-worker'> = {
  learn: shardedOr(learnWeights),
  infer: shardedOr(inferMarginals),
  map: findLikeliestWorld,
  reason,
};

@Injectable()
export class InferenceProcessor implements OnApplicationBootstrap {
  constructor(
    private readonly server: JobServer,
    private readonly runner: JobRunner,
  ) {}

  onApplicationBootstrap(): void {
    // One job's threads use every core.
    this.server.serve(INFERENCE_QUEUE, 1, (job: Job & AnyJob) => this.runner.run(job, HANDLERS));
  }
}
