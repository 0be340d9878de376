// Adds each job's number to each chunk's cell, and notes which threads took part.
import { threadId } from 'node:worker_threads';

export function createKernel({ cells, threads, trouble }) {
  const leading = threads[0] === threadId;
  return (chunk, job) => {
    cells[chunk] += job;
    if (leading) return;
    threads[1] = threadId;
    if (trouble === 'throw') throw new Error('a follower failed');
    if (trouble === 'exit') process.exit(3);
  };
}

/** Goes on until it has done `jobs` jobs and, if `shared`, a second thread has helped. */
export function lead({ cells, jobs, shared, trouble }, pool) {
  const threads = new Int32Array(new SharedArrayBuffer(8)).fill(threadId, 0, 1);
  const run = pool.share({ cells, threads, trouble }, Infinity);
  let done = 0;
  while (done < jobs || (shared && threads[1] === 0)) {
    run(1, cells.length, 2);
    run(0, 1, 1);
    run(0, 0, 5);
    pool.progress(++done, Infinity);
  }
  return { done, helped: threads[1] !== 0 };
}
