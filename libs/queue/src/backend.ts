import { createPostgresBackend, setDefaultBackendFactory, type QueueOptions } from 'bullmq';
import { clientConfig } from '#database';

export type Backend =
  | { readonly kind: 'postgres'; readonly url: string; readonly schema: string }
  | { readonly kind: 'redis'; readonly url: string };

/** Chooses BullMQ's backend for this process, and gives what its classes connect with. */
export function useBackend(backend: Backend): QueueOptions['connection'] {
  setDefaultBackendFactory(backend.kind === 'postgres' ? createPostgresBackend : undefined);
  if (backend.kind === 'redis') {
    return { url: backend.url, retryStrategy: (times) => Math.min(100 * 2 ** times, 2000) };
  }
  // A run goes on from the app's database, so a job need not wait for the disk.
  const options = '-c synchronous_commit=off';
  const connection = {
    ...clientConfig(backend.url),
    options,
    schema: backend.schema,
    migrate: true,
    max: 1,
  };
  return connection;
}
