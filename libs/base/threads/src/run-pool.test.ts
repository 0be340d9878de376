import { setTimeout } from 'node:timers/promises';
import { packageFile } from '#base/installation';
import { runPool, sharedArray, startSpareThread } from './index.js';

const program = packageFile('libs/base/threads/src/testing/counting-program.js');

function start(input, control) {
  const cells = sharedArray(Float64Array, 50);
  const running = runPool<{ done: number; helped: boolean }>(program, { cells, ...input }, control);
  return { cells, running };
}

test.each([1, 2, 4])('on %i threads every chunk of every job runs once', async (threads) => {
  const { cells, running } = start({ jobs: 20_000, shared: threads > 1 }, { threads });
  const { done, helped } = await running;
  expect([...cells]).toEqual([done, ...Array(49).fill(2 * done)]);
  expect(helped).toBe(threads > 1);
});

test('the calling thread stays free, and an abort leaves no thread at work', async () => {
  const stop = new AbortController();
  const { cells, running } = start({ jobs: Infinity }, { threads: 3, signal: stop.signal });
  while (cells[0] < 1000) await setTimeout(5);
  stop.abort('enough');
  await expect(running).rejects.toBe('enough');
  expect((process.report.getReport() as { workers: unknown[] }).workers).toEqual([]);
});

test('a signal that is already aborted starts nothing', async () => {
  const { cells, running } = start({ jobs: 1 }, { signal: AbortSignal.abort('early') });
  await expect(running).rejects.toBe('early');
  expect(cells[0]).toBe(0);
});

test.each([
  ['throw', 'a follower failed'],
  ['exit', 'ended early, with code 3'],
])("a follower's %s fails the run instead of hanging it", async (trouble, message) => {
  const { running } = start({ jobs: Infinity, trouble }, { threads: 2 });
  await expect(running).rejects.toMatchObject({ message: expect.stringContaining(message) });
});

test("a blocking run is helped too, and ends with a follower's error", async () => {
  const control = { threads: 2, blocking: true };
  const { cells, running } = start({ jobs: 100, shared: true }, control);
  const { done, helped } = await running;
  expect([helped, cells[0], cells[49]]).toEqual([true, done, 2 * done]);
  await expect(start({ jobs: Infinity, trouble: 'throw' }, control).running).rejects.toMatchObject({
    message: 'a follower failed',
  });
});

test('a progress callback that throws fails the run', async () => {
  function onProgress() {
    throw new Error('no screen');
  }
  await expect(start({ jobs: Infinity }, { onProgress }).running).rejects.toThrow('no screen');
});

test('a spare thread leads one pool after another, and does not outlive one that fails', async () => {
  const threadIds = () =>
    (process.report.getReport() as { workers: { header: { threadId: number } }[] }).workers.map(
      ({ header }) => header.threadId,
    );
  startSpareThread([program]);
  await start({ jobs: 3 }, { threads: 1 }).running;
  const spare = threadIds();
  expect(spare).toHaveLength(1);
  const { cells, running } = start({ jobs: 3 }, { threads: 1 });
  const { done } = await running;
  expect([cells[0], threadIds()]).toEqual([done, spare]);
  await expect(
    start({ jobs: Infinity, trouble: 'throw' }, { threads: 2 }).running,
  ).rejects.toBeDefined();
  expect(threadIds()).toEqual([]);
});
