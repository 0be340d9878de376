/** Does one chunk of a job. `job` is any 32-bit integer that the program gives a meaning. */
export type Kernel = (chunk: number, job: number) => void;

/** Runs chunks `from` to `to - 1`, in any order and on any threads, and waits for them all. */
export type RunChunks = (from: number, to: number, job: number) => void;

/** What a program's leading thread can ask of its pool. */
export interface Pool<Shared> {
  /**
   * Gives each thread a kernel over `shared`, which is cloned but for its shared arrays.
   * `usefulThreads` spares small work the cost of starting threads.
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

/** A pool of the calling thread alone. */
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
