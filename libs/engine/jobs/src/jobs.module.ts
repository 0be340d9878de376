import { BullModule } from '@nestjs/bullmq';
import { Module, type DynamicModule, type FactoryProvider } from '@nestjs/common';
import { useBackend, type Backend } from './backend.js';
import { Cancellations } from './cancellations.js';
import { JobClient } from './job-client.js';
import { JobRunner } from './job-runner.js';
import { JobServer } from './job-server.js';
import { TASK_QUEUE } from './jobs.js';
import { Queues } from './queues.js';
import { Site } from './workspace.js';

const SERVICES = [Cancellations, JobClient, JobRunner, JobServer, Queues];

@Module({})
export class JobsModule {
  static forRoot(backend: Backend, site: Omit<FactoryProvider<Site>, 'provide'>): DynamicModule {
    return {
      module: JobsModule,
      global: true,
      imports: [
        BullModule.forRoot(useBackend(backend)),
        BullModule.registerQueue({ name: TASK_QUEUE }),
      ],
      providers: [{ ...site, provide: Site }, ...SERVICES],
      exports: [Site, ...SERVICES],
    };
  }
}
