import { runScript } from './index.js';
import { appWith, contextOf, failureOf, textOf } from './testing/app.js';

const runFile = (name, text) =>
  textOf(runScript({ name, file: name }, contextOf(appWith({ [name]: text, data: 'ann\n' }))));

test('a file with no #! line and no execute bit is run by bash, in the app', async () => {
  expect(await runFile('input/a.tsv.sh', '[[ -n $BASH ]] && cat data -')).toBe('ann\n');
});

test('a file is run by what its #! line names', async () => {
  expect(await runFile('input/a.tsv.sh', '#!/usr/bin/env awk -f\nBEGIN { print 6 * 7 }')).toBe(
    '42\n',
  );
});

test("a file's own pipelines may cut their sources short, as bash allows", async () => {
  expect(await runFile('input/a.tsv.sh', 'yes | head -n 1')).toBe('y\n');
});

test('a command that fails throws after its output, with the end of its stderr', async () => {
  const script = { name: 'extractor a', command: 'echo one; printf "no luck" >&2; exit 2' };
  const output = runScript(script, contextOf(appWith()))[Symbol.asyncIterator]();
  expect(String((await output.next()).value)).toBe('one\n');
  const { message } = await failureOf(output.next());
  expect(message).toMatch(/^extractor a failed with exit status 2\n[^]*ended:\n +no luck$/);
});

test('a script that never ends a line of stderr is still heard', async () => {
  const context = contextOf(appWith());
  await textOf(runScript({ name: 'a', command: 'printf %0300000d 0 >&2' }, context));
  expect(context.stderr.length).toBeGreaterThan(1);
  expect(context.stderr.join('')).toHaveLength(300_000);
});
