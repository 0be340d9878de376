import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { endUnusedUdfs, runUdf, startUdfAhead } from './index.js';
import { appWith, chunksOf, contextOf, textOf, typescriptUdf, udfOf } from './testing/app.js';

afterEach(endUnusedUdfs);

const FILES = {
  'f.ts': typescriptUdf(
    '() => [{ word: String(performance.timeOrigin) }]',
    `import { writeFileSync } from 'node:fs'; writeFileSync('ran', ''); console.log('hello');`,
  ),
};

test("a process that was started ahead runs none of the user's code until it is given rows", async () => {
  const context = contextOf(appWith(FILES));
  expect(startUdfAhead(udfOf('f.ts'), context)).toBe(true);
  await sleep(1000);
  expect(existsSync(join(context.folder, 'ran'))).toBe(false);
  const given = Date.now();
  const born = await textOf(runUdf(udfOf('f.ts'), chunksOf('a\n'), context));
  expect(Number(born)).toBeLessThan(given);
  expect(context.stderr).toEqual(['hello']);
});

test('one that is never wanted ends without running it', async () => {
  const context = contextOf(appWith(FILES));
  startUdfAhead(udfOf('f.ts'), context);
  await sleep(300);
  await endUnusedUdfs();
  expect(existsSync(join(context.folder, 'ran'))).toBe(false);
});

test.each(['f.py', 'sort | f.ts', 'f.ts > log', 'X=$(date) f.ts'])(
  '`%s` is not started ahead, since it would run at once',
  (command) => expect(startUdfAhead(udfOf(command), contextOf(appWith(FILES)))).toBe(false),
);
