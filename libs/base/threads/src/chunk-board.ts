// A work queue in shared memory. The leader thread posts a job, which is a range of chunks, and
// then it and the follower threads claim the chunks one at a time. The leader waits only for chunks
// that were claimed, so a thread that starts late or is descheduled while idle delays nothing.
//
// The board is five Int32 cells: the counts of unclaimed and of unfinished chunks, the end of the
// range, the job's number, and a flag that a follower has failed.
import type { Kernel } from './pool.js';
import { sharedArray } from './shared-array.js';

const UNCLAIMED = 0;
const UNFINISHED = 1;
const END = 2;
const JOB = 3;
const FAILED = 4;

/**
 * How often a thread polls before it sleeps. The next job usually comes within microseconds, which
 * is less than a sleeping thread takes to wake.
 */
const SPINS = 4000;

/** Stops a blocking leader when a follower has thrown. The real error follows as an event. */
export class FollowerFailed extends Error {}

export function createBoard(): Int32Array {
  return sharedArray(Int32Array, 5);
}

function awaitChange(board: Int32Array, cell: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(board, cell) !== value) return;
  Atomics.wait(board, cell, value);
}

function finishChunk(board: Int32Array): void {
  if (Atomics.sub(board, UNFINISHED, 1) === 1) Atomics.notify(board, UNFINISHED);
}

function claimChunks(board: Int32Array, kernel: Kernel): void {
  for (let left; (left = Atomics.load(board, UNCLAIMED)) > 0;) {
    if (Atomics.compareExchange(board, UNCLAIMED, left, left - 1) !== left) continue;
    // Read after the claim: the job cannot change while one of its chunks is unfinished.
    kernel(board[END] - left, board[JOB]);
    finishChunk(board);
  }
}

export function leadJob(
  board: Int32Array,
  kernel: Kernel,
  from: number,
  to: number,
  job: number,
): void {
  if (to <= from) return;
  if (to - from === 1) return kernel(from, job);
  board[END] = to;
  board[JOB] = job;
  Atomics.store(board, UNFINISHED, to - from);
  Atomics.store(board, UNCLAIMED, to - from);
  Atomics.notify(board, UNCLAIMED);
  claimChunks(board, kernel);
  for (let left; (left = Atomics.load(board, UNFINISHED)) > 0;) {
    awaitChange(board, UNFINISHED, left);
  }
  if (Atomics.load(board, FAILED)) throw new FollowerFailed();
}

export function followJobs(board: Int32Array, kernel: Kernel, blocking: boolean): never {
  try {
    for (;;) {
      claimChunks(board, kernel);
      awaitChange(board, UNCLAIMED, 0);
    }
  } catch (error) {
    // A blocking leader cannot receive this thread's error event, and would wait for ever.
    if (blocking) {
      Atomics.store(board, FAILED, 1);
      finishChunk(board);
    }
    throw error;
  }
}
