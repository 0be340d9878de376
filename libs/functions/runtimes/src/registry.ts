import { UserError } from '#base/diagnostics';
import { processRuntime } from './process.js';
import { reasoner } from './reasoner.js';
import type { Runtime } from './runtime.js';

/** Every runtime. A name is hashed into the fingerprints of its tasks, so it must not change. */
export const RUNTIMES: Readonly<Record<string, Runtime>> = {
  process: processRuntime,
  mln: reasoner(['mln'], () => import('#solvers/mln')),
  asp: reasoner(['lp'], () => import('#solvers/asp')),
  blog: reasoner(['blog', 'dblog'], () => import('#solvers/blog')),
};

/** The runtime that a task names. A newer controller may name one that this worker lacks. */
export function runtimeNamed<Takes extends Runtime['takes']>(
  name: string,
  takes: Takes,
): Extract<Runtime, { takes: Takes }> {
  if (RUNTIMES[name]?.takes === takes) return RUNTIMES[name] as Extract<Runtime, { takes: Takes }>;
  throw new UserError(`this worker has no function runtime named ${name}`, {
    hint: 'run the same version of deepdive-ts on the controller and on every worker',
  });
}
