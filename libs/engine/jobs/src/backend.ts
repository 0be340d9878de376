import { createPostgresBackend, setDefaultBackendFactory, type QueueOptions } from 'bullmq';
import { clientConfig } from '#base/database';

export type Backend =
  | { readonly kind: 'postgres'; readonly url: string; readonly schema: string }
  | { readonly kind: 'redis'; readonly url: string };

/** What BullMQ's classes connect with. */
export type BackendOptions = Pick<QueueOptions, 'connection' | 'prefix'>;

/** Chooses BullMQ's backend for this process. */
export function useBackend(backend: Backend): BackendOptions {
  setDefaultBackendFactory(backend.kind === 'postgres' ? createPostgresBackend : undefined);
  if (backend.kind === 'redis') {
    const retryStrategy = (times: number): number => Math.min(100 * 2 ** times, 2000);
    // With BullMQ's default prefix, we would take the jobs of any other program whose queue is
    // named `tasks`.
    return { connection: { url: backend.url, retryStrategy }, prefix: 'deepdive' };
  }
  const config = clientConfig(backend.url);
  const connection = {
    ...config,
    // Jobs need not wait for the disk, since after a crash a run goes on from the app's database.
    // BullMQ's functions take longer to plan than to run, so their plans are reused.
    options: `${config.options} -c synchronous_commit=off -c plan_cache_mode=force_generic_plan`,
    schema: backend.schema,
    migrate: true,
    max: 1,
  };
  return { connection };
}
