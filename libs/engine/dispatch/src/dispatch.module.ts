import { Module } from '@nestjs/common';
import { Dispatcher } from './dispatcher.js';
import { RunService } from './run.service.js';

/** Decides what a run does, and hands it to the workers. */
@Module({ providers: [Dispatcher, RunService], exports: [RunService] })
export class DispatchModule {}
