import { builtFile } from '#base/installation';
import { startSpareThread } from '#base/threads';

/**
 * Starts the thread that will learn or infer. Call it before reading a graph, so the two overlap.
 */
export function getReady(): void {
  startSpareThread(
    ['learning', 'inference'].map((part) =>
      builtFile(`libs/solvers/sampler/src/${part}/program.ts`),
    ),
  );
}
