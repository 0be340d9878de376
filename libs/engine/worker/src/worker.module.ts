import { Module } from '@nestjs/common';
import { TaskProcessor } from './task.processor.js';

/** Runs the tasks whose kind `runsOn` a worker. */
@Module({ providers: [TaskProcessor] })
export class WorkerModule {}
