// Fails or waits in the way that its input asks, and otherwise returns its thread's id.
import { threadId } from 'node:worker_threads';

export default function oblige({ meeting, trouble }) {
  if (trouble === 'throw') throw new Error('as asked');
  if (trouble === 'exit') process.exit(3);
  if (trouble === 'uncloneable') return () => {};
  while (trouble === 'endless');
  if (meeting) {
    if (Atomics.add(meeting, 0, 1) === 1) Atomics.notify(meeting, 0);
    Atomics.wait(meeting, 0, 1);
  }
  return threadId;
}
