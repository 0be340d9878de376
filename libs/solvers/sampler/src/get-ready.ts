import { builtFile } from '#base/installation';
import { startSpareThread } from '#base/threads';

/** Call it before reading a graph: the thread that will learn or infer starts meanwhile. */
export function getReady(): void {
  startSpareThread(
    ['learning', 'inference'].map((part) =>
      builtFile(`libs/solvers/sampler/src/${part}/program.ts`),
    ),
  );
}
