import type { TaskEntity } from '#engine/catalog';

/** Where a job finds the app whose task it is. */
export interface Workspace {
  readonly folder: string;
  readonly databaseUrl: string;
  /** How many processes or threads may work at once. */
  readonly processes: number;
  /** Adds the files that a script wrote to the app's bundle, so that other workers get them. */
  readonly keepFiles?: () => Promise<void>;
}

/** Where jobs run. This is all that differs between a local run and a fleet. */
export abstract class Site {
  abstract readonly processes: number;
  /** Seconds after which a job whose worker is silent goes to another. */
  abstract readonly lease: number;
  /** The name of this process as a worker, and the tags that it offers. */
  abstract readonly worker: { readonly id: string; readonly tags: readonly string[] };

  abstract withWorkspace<T>(
    task: TaskEntity,
    work: (workspace: Workspace) => Promise<T>,
  ): Promise<T>;

  /** The queue for the jobs of a UDF that asks for workers with a tag. */
  abstract queueFor(tag: string | undefined): string;

  /** How many jobs the workers of a queue can run at once. */
  abstract slots(queue: string): Promise<number>;
}
