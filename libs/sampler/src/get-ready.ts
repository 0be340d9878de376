import { builtFile } from '#installation';
import { startSpareThread } from '#threads';

/** Call it before reading a graph: the thread that will learn or infer starts meanwhile. */
export function getReady(): void {
  startSpareThread(
    ['learning', 'inference'].map((part) => builtFile(`libs/sampler/src/${part}/program.ts`)),
  );
}
