import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** A collection is forced only once the process has grown by this much. */
const GROWTH_BYTES = 32 * 2 ** 20;

let collect: (() => void) | undefined;
let settled = 0;

/**
 * Frees the shared arrays that nothing refers to any more. V8 does not count their size in deciding
 * when to collect, so a process that works through one large set after another would hold them all.
 */
export function releaseSharedArrays(): void {
  const size = process.memoryUsage.rss();
  if (size - (settled = Math.min(settled, size)) < GROWTH_BYTES) return;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  // Arrays are freed in the background, and a second collection waits for that.
  collect();
  settled = process.memoryUsage.rss();
}
