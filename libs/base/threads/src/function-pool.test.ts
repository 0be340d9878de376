import { setTimeout } from 'node:timers/promises';
import { packageFile } from '#base/installation';
import { FunctionPool, sharedArray } from './index.js';

const file = packageFile('libs/base/threads/src/testing/obliging-function.js');
const threadCount = () => (process.report.getReport() as { workers: unknown[] }).workers.length;

let pool;
afterEach(() => pool.close());

/** Two calls, neither of which returns until the other has begun. */
function meet() {
  const meeting = sharedArray(Int32Array, 1);
  return Promise.all([pool.call({ meeting }), pool.call({ meeting })]);
}

test('calls run side by side, and later ones wait for the same threads', async () => {
  pool = new FunctionPool(file, { threads: 2 });
  const threads = new Set(await meet());
  const later = await Promise.all(Array.from({ length: 9 }, () => pool.call({})));
  expect([threads.size, new Set([...threads, ...later]).size]).toEqual([2, 2]);
});

test.each([
  [{ trouble: 'throw' }, 'as asked'],
  [{ trouble: 'exit' }, 'ended early, with code 3'],
  [{ trouble: 'uncloneable' }, 'could not be cloned'],
  [{ unsendable() {} }, 'could not be cloned'],
])('failure %# rejects its own call, and not the next', async (input, message) => {
  pool = new FunctionPool(file, { threads: 1 });
  const [failing, next] = [pool.call(input), pool.call({})];
  await expect(failing).rejects.toMatchObject({ message: expect.stringContaining(message) });
  expect(await next).toBeGreaterThan(0);
});

test('a file that cannot be loaded fails the call', async () => {
  pool = new FunctionPool(`${file}.absent`, { threads: 1 });
  await expect(pool.call({})).rejects.toMatchObject({ code: 'ERR_MODULE_NOT_FOUND' });
});

test('idle threads end, but for one', async () => {
  pool = new FunctionPool(file, { threads: 2, idleMs: 1 });
  const threads = await meet();
  while (threadCount() > 1) await setTimeout(20);
  expect(threads).toContain(await pool.call({}));
});

test('closing rejects the calls under way, waiting and to come, and leaves no thread', async () => {
  pool = new FunctionPool(file, { threads: 1 });
  const calls = Promise.allSettled([pool.call({ trouble: 'endless' }), pool.call({})]);
  await pool.close();
  expect((await calls).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  await expect(pool.call({})).rejects.toThrow('closed');
  expect(threadCount()).toBe(0);
});
