import { Module } from '@nestjs/common';
import { InferenceProcessor } from './inference.processor.js';

/** Learns weights and infers marginals. */
@Module({ providers: [InferenceProcessor] })
export class InferenceWorkerModule {}
