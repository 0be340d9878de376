/** Does one chunk of a job. `job` is a 32-bit integer whose meaning is up to the program. */
export type Kernel = (chunk: number, job: number) => void;

/** Runs chunks `from` to `to - 1`, in any order and on any threads, and waits for them all. */
export type RunChunks = (from: number, to: number, job: number) => void;

/** What a program's leading thread can ask of its pool. */
export interface Pool<Shared> {
  /**
   * Starts the threads, each with a kernel over `shared`. Each thread gets a copy of `shared` in
   * which only the shared arrays are common to all. At most `usefulThreads` are used, so that a
   * small job need not pay for starting them.
   */
  share(shared: Shared, usefulThreads: number): RunChunks;
  progress(done: number, total: number): void;
}

/**
 * The exports of a module that a pool runs. If the chunks of a job neither read nor write what
 * another of them writes, the output does not depend on the number of threads.
 */
export interface Program<Input, Shared, Output> {
  lead(input: Input, pool: Pool<Shared>): Output;
  createKernel(shared: Shared): Kernel;
}

/** A pool that runs every chunk on the calling thread. */
export function soloPool<Shared>(createKernel: (shared: Shared) => Kernel): Pool<Shared> {
  return {
    share(shared) {
      const kernel = createKernel(shared);
      return (from, to, job) => {
        for (let chunk = from; chunk < to; chunk++) kernel(chunk, job);
      };
    },
    progress() {},
  };
}
