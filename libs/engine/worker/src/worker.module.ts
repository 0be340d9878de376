import { Module } from '@nestjs/common';
import { TaskProcessor } from './task.processor.js';

/** Runs every task but learning and inference. */
@Module({ providers: [TaskProcessor] })
export class WorkerModule {}
