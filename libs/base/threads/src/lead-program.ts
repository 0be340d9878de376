import { pathToFileURL } from 'node:url';
import { createBoard, leadJob } from './chunk-board.js';
import type { LeaderMessage } from './messages.js';
import type { Program } from './pool.js';

const PROGRESS_INTERVAL_MS = 50;

export async function loadProgram(path: string): Promise<Program<unknown, unknown, unknown>> {
  return (await import(pathToFileURL(path).href)) as Program<unknown, unknown, unknown>;
}

/**
 * Runs a program as the leader of a pool, on this thread. It calls `report` to ask for followers,
 * to tell its progress and, last, to hand over its output.
 */
export async function leadProgram(
  path: string,
  input: unknown,
  threads: number,
  report: (message: LeaderMessage) => void,
): Promise<void> {
  const program = await loadProgram(path);
  let reportedAt = -Infinity;
  const output = program.lead(input, {
    share(shared, usefulThreads) {
      const board = createBoard();
      report({
        kind: 'start-followers',
        count: Math.min(threads, Math.floor(usefulThreads)) - 1,
        assignment: { program: path, role: 'follower', shared, board },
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
  });
  report({ kind: 'output', output });
}
