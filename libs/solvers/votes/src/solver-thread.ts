import { builtFile } from '#base/installation';
import { FunctionPool } from '#base/threads';
import type { Calls } from './thread-calls.js';

export type Solver = <Name extends keyof Calls>(
  name: Name,
  ...args: Parameters<Calls[Name]>
) => Promise<ReturnType<Calls[Name]>>;

/**
 * Gives `work` the solver on a thread of its own. A large fit takes many seconds, during which a
 * worker must still renew its hold on the job, and answer a request to cancel.
 */
export async function withSolver<T>(
  signal: AbortSignal,
  work: (solve: Solver) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const pool = new FunctionPool(builtFile('libs/solvers/votes/src/thread-calls.ts'), {
    threads: 1,
  });
  const stop = (): void => void pool.close();
  signal.addEventListener('abort', stop);
  try {
    return await work(((name, ...args) => pool.call([name, args])) as Solver);
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
    await pool.close();
  }
}
