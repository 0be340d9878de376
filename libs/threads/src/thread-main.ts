// The entry point of every thread of a pool.
import { pathToFileURL } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';
import { createBoard, followJobs, leadJob } from './chunk-board.js';
import type { Assignment, Report } from './messages.js';
import type { Pool, Program } from './pool.js';

const PROGRESS_INTERVAL_MS = 50;

const assignment = workerData as Assignment;
const program = (await import(pathToFileURL(assignment.program).href)) as Program<
  unknown,
  unknown,
  unknown
>;

function report(message: Report): void {
  parentPort?.postMessage(message);
}

function createPool(threads: number): Pool<unknown> {
  let reportedAt = -Infinity;
  return {
    share(shared, usefulThreads) {
      const board = createBoard();
      report({
        kind: 'recruit',
        count: Math.min(threads, Math.floor(usefulThreads)) - 1,
        assignment: { program: assignment.program, role: 'follower', shared, board },
      });
      const kernel = program.createKernel(shared);
      return (from, to, job) => leadJob(board, kernel, from, to, job);
    },
    progress(done, total) {
      const now = performance.now();
      if (done < total && now - reportedAt < PROGRESS_INTERVAL_MS) return;
      reportedAt = now;
      report({ kind: 'progress', done, total });
    },
  };
}

if (assignment.role === 'follower') {
  followJobs(assignment.board, program.createKernel(assignment.shared));
} else {
  report({
    kind: 'output',
    output: program.lead(assignment.input, createPool(assignment.threads)),
  });
}
