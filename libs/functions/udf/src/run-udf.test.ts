import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '#base/diagnostics';
import { runUdf } from './index.js';
import {
  appWith,
  chunksOf,
  contextOf,
  failureOf,
  run,
  textOf,
  typescriptUdf,
  udfOf,
} from './testing/app.js';

const UPPER = 'tr a-z A-Z\n';

function manyRows(count = Infinity) {
  const source = { rows: 0, closed: false };
  source[Symbol.asyncIterator] = async function* () {
    try {
      while (source.rows < count) {
        source.rows += 1000;
        yield Buffer.from(`${'w'.repeat(99)}\n`.repeat(1000));
      }
    } finally {
      source.closed = true;
    }
  };
  return source;
}

describe('a command', () => {
  test.each([
    ['tsj', '"a\\tb"\t[1,2]'],
    ['tsv', 'a\\tb\t{1,2}'],
    ['json', '{"word":"a\\tb","at":[1,2]}'],
  ])('reads and writes %s lines', async (format, line) => {
    const context = contextOf(appWith());
    const udf = udfOf('tee /dev/stderr', { format, over: 'word text, at int[]' });
    expect(await textOf(runUdf(udf, chunksOf('a\\', 'tb\t{1,2}\n'), context))).toBe(
      'a\\tb\t{1,2}\n',
    );
    expect(context.stderr).toEqual([line]);
  });

  test.each([
    'udf/upper.sh',
    './udf/plain',
    'LC_ALL=C udf/upper.sh 2>&1',
    'cat /dev/stdin | udf/upper.sh >/dev/stdout',
    'cd udf && ./upper.sh',
    '(cd udf; true); udf/upper.sh',
    '$DEEPDIVE_APP/udf/upper.sh',
    '"${APP_HOME}"/udf/upper.sh # a comment',
    "'udf/my upper.sh'",
    'udf/my\\ upper.sh',
    'if true; then udf/crlf; fi',
    'bash udf/upper.sh',
  ])('runs a script that has no execute bit: %s', async (command) => {
    const files = {
      'udf/upper.sh': `#!/bin/sh\n[[ -n bashism ]] && ${UPPER}`,
      'udf/my upper.sh': UPPER,
      'udf/plain': UPPER,
      'udf/crlf': '#!/no/longer/here/awk -f\r\n{ print toupper($0) }\n',
    };
    expect(await run(command, files, 'ann\n')).toBe('ANN\n');
  });

  test("may hold the app's folder unquoted, as deepdive.conf pastes it", async () => {
    const folder = appWith({ 'udf/cat.sh': 'cat "$1"', 'udf/row': '"ann"\n' });
    const udf = udfOf(`${folder}/udf/cat.sh ${folder}/udf/row`);
    expect(await textOf(runUdf(udf, chunksOf(), contextOf(folder)))).toBe('ann\n');
  });

  test('keeps the text of a here-document as it is', async () => {
    const command = 'cat <<END\nudf/a.sh\nEND';
    expect(await run(command, { 'udf/a.sh': '' }, '', { format: 'tsv' })).toBe('udf/a.sh\n');
  });

  test('gets the variables of its context', async () => {
    const options = { format: 'tsv', context: { env: { WHO: 'ann' } } };
    expect(await run('echo $WHO', {}, '', options)).toBe('ann\n');
  });
});

describe('streaming', () => {
  test('a UDF may exit without reading all its input, whose source is still read out', async () => {
    const source = manyRows(100_000);
    const output = await textOf(runUdf(udfOf('head -n 2'), source, contextOf(appWith())));
    expect(output).toBe(`${'w'.repeat(99)}\n`.repeat(2));
    expect(source).toMatchObject({ rows: 100_000, closed: true });
  });

  test('a consumer that waits holds back the input, and closes it by leaving', async () => {
    const source = manyRows();
    const output = runUdf(udfOf('cat'), source, contextOf(appWith()))[Symbol.asyncIterator]();
    await output.next();
    await sleep(700);
    expect(source.rows).toBeLessThan(40_000);
    await output.return();
    while (!source.closed) await sleep(10);
  });

  test('a slow consumer gets all that a UDF wrote before it exited', async () => {
    let output = '';
    const udf = udfOf('seq 30000', { over: 'n int' });
    for await (const chunk of runUdf(udf, chunksOf(), contextOf(appWith()))) {
      if (output === '') await sleep(2500);
      output += chunk;
    }
    expect(output.split('\n')).toHaveLength(30_001);
  });

  test('rows that a background job prints just after the exit are kept', async () => {
    expect(await run('(sleep 0.3; echo 1) &', {}, '', { over: 'n int' })).toBe('1\n');
  });

  test("an input that fails is the run's failure, though the UDF would end well", async () => {
    const lost = new Error('connection lost');
    async function* rows() {
      yield Buffer.from('ann\n');
      await sleep(100);
      throw lost;
    }
    await expect(textOf(runUdf(udfOf('cat'), rows(), contextOf(appWith())))).rejects.toBe(lost);
  });

  test('progress follows the rows that a kit has done, not those in the pipe', async () => {
    const seen = [];
    const slow =
      'async (row) => { await new Promise((done) => setTimeout(done, 150)); return [row]; }';
    const context = { onProgress: (rows) => seen.push(rows) };
    await run('a.ts', { 'a.ts': typescriptUdf(slow) }, 'w\n'.repeat(8), { context });
    expect(seen.length).toBeGreaterThan(2);
    expect(seen).toEqual([...new Set(seen)].sort());
    expect(seen.at(-1)).toBe(8);
  });

  test('progress never counts rows that another UDF has yet to read', async () => {
    const seen = [];
    const context = contextOf(appWith(), { onProgress: (rows) => seen.push(rows) });
    const udf = udfOf('head -c 1020000 >/dev/null; sleep 0.5; exit 1');
    await failureOf(textOf(runUdf(udf, manyRows(), context)));
    expect(seen.at(-1)).toBeGreaterThan(4000);
    expect(seen.at(-1)).toBeLessThanOrEqual(10_000);
  });
});

describe('failures', () => {
  test('a crash gives the name, what is known of the row, and the end of stderr', async () => {
    const command = `seq 100 >&2; printf '"half'; read; read; exit 3`;
    const error = await failureOf(run(command, {}, 'ann\nbob\n'));
    expect(error).toBeInstanceOf(UserError);
    expect(error.message).toMatch(/^function f failed with exit status 3\n/);
    expect(error.message).toContain('sent 2 rows, and did not say which it was on');
    expect(error.message).toContain('the first of them: "ann"');
    expect(error.message).toMatch(/its stderr ended:\n +81\n[^]* 100$/);
  });

  test('a failure early in a pipeline counts', async () => {
    await expect(run('false | cat', {}, '')).rejects.toThrow('failed with exit status 1');
  });

  test('a death by signal names the signal', async () => {
    const error = await failureOf(run('read; kill -SEGV $$', {}, 'ann\n'));
    expect(error.message).toMatch(/was killed by SIGSEGV[^]*input row: "ann"$/);
  });

  test('a malformed row is shown, and ends a UDF that would go on', async () => {
    const command = `echo warming up >&2; printf '1\\noops\\n'; sleep 1000`;
    const error = await failureOf(run(command, {}, '', { over: 'n int' }));
    expect(error).toBeInstanceOf(UserError);
    expect(error.message).toMatch(
      /^function f printed a malformed row[^]*line 2: oops[^]*warming up/,
    );
  });

  test('a program that does not exist is named', async () => {
    const error = await failureOf(run('udf/absent.py', {}, 'ann\n'));
    expect(error.message).toMatch(/^function f could not start[^]*udf\/absent.py: No such file/);
  });

  test('a folder that does not exist is named', async () => {
    const output = runUdf(udfOf('cat'), chunksOf(), contextOf(`${appWith()}/gone`));
    await expect(textOf(output)).rejects.toThrow(/function f could not be started.*gone does not/);
  });

  test('Windows line ends in a shell script get a hint', async () => {
    const error = await failureOf(run('a.sh', { 'a.sh': 'cat\r\n' }, ''));
    expect(error.hint).toContain('Windows line ends');
  });
});
