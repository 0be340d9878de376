// The entry point of every thread of a pool.
import { parentPort, workerData } from 'node:worker_threads';
import { followJobs } from './chunk-board.js';
import { leadProgram, loadProgram } from './lead-program.js';
import type { Assignment, ThreadData } from './messages.js';
import { serveCalls } from './serve-calls.js';

async function carryOut(assignment: Assignment): Promise<void> {
  if (assignment.role === 'follower') {
    const program = await loadProgram(assignment.program);
    const kernel = program.createKernel(assignment.shared);
    return followJobs(assignment.board, kernel, assignment.blocking === true);
  }
  const { program, input, threads } = assignment;
  await leadProgram(program, input, threads, (report) => parentPort?.postMessage(report));
}

const start = workerData as ThreadData;

if ('load' in start) {
  parentPort?.on('message', (assignment: Assignment) => void carryOut(assignment));
  await Promise.all(start.load.map(loadProgram));
} else if ('serve' in start) await serveCalls(start.serve, parentPort!);
else await carryOut(start);
