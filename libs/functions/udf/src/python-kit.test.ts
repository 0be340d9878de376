import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithCommand } from '../../../../test/support/prerequisites.js';
import { runScript } from './index.js';
import { appWith, contextOf, failureOf, pythonUdf, run, textOf } from './testing/app.js';

const runUdf = (source, input, options) => run('udf/a.py', { 'udf/a.py': source }, input, options);

/** The value of a Python expression, by way of JSON. */
async function evaluate(imports, expression) {
  const source = `import json\n${imports}\nprint(json.dumps(${expression}))`;
  const context = contextOf(appWith({ 'a.py': source }));
  return JSON.parse(await textOf(runScript({ name: 'a', file: 'a.py' }, context)));
}

/** A PATH with only the runner's own needs, and these programs. */
function pathWith(programs) {
  const folder = join(appWith(), 'bin');
  mkdirSync(folder);
  for (const name of ['bash', 'cat', 'env', 'rm', 'sleep']) {
    programs[name] = execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' });
  }
  for (const [name, path] of Object.entries({ ...programs, node: process.execPath })) {
    symlinkSync(path.trim(), join(folder, name));
  }
  return { context: { env: { PATH: folder } } };
}

test('a machine without Python 3 gets a message that says so', async () => {
  const error = await failureOf(runUdf(pythonUdf('yield [word]'), 'ann\n', pathWith({})));
  expect(error.hint).toContain('Python 3 is not installed');
});

describeWithCommand('python3')('the Python kit', () => {
  test.each(['#!/usr/bin/env python', '#! /usr/bin/python2.5 -u', '#!/usr/bin/env python2', ''])(
    'runs a script that starts with "%s" where only python3 exists',
    async (line) => {
      const python3 = String(execFileSync('python3', ['-c', 'import sys; print(sys.executable)']));
      const source = pythonUdf('yield [word.upper()]').replace(/.*/, line);
      expect(await runUdf(source, 'é\n', pathWith({ python3 }))).toBe('É\n');
    },
  );

  test('leaves no __pycache__ in the app', async () => {
    const folder = appWith({ 'a.py': 'import b', 'b.py': '' });
    await textOf(runScript({ name: 'a', command: 'a.py' }, contextOf(folder)));
    expect(readdirSync(folder)).toEqual(['a.py', 'b.py']);
  });

  test.each([
    '@returns([("word", "text")])',
    '@returns(("word", "text"))',
    '@returns(word="text")',
    '@over(OrderedDict(word="text"))\n@returns({"word": "text"})',
  ])('takes columns declared as %s', async (declaration) => {
    const source = pythonUdf('yield (word,)').replace(/@returns.*/, declaration);
    expect(await runUdf(source, 'ann\n')).toBe('ann\n');
  });

  test('sends what a generator prints to stderr, and keeps the rows of one that exits', async () => {
    const stderr = [];
    const source = pythonUdf('print("at", word)', 'if word == "stop": sys.exit()', 'yield [word]');
    const context = { onStderr: (line) => stderr.push(line) };
    expect(await runUdf(source, 'ann\nstop\nbob\n', { context })).toBe('ann\n');
    expect(stderr).toEqual(['at ann', 'at stop']);
  });

  test('ends quietly when its reader has had enough', async () => {
    const files = { 'a.py': pythonUdf('while True: yield [word]') };
    expect(await run('a.py | head -n 1', files, 'ann\n')).toBe('ann\n');
  });

  test.each(['tsj', 'tsv'])('writes bytes, iterators and dates as %s', async (format) => {
    const source = `from deepdive import *
import datetime
@${format}_extractor
@returns(a="text", b="int[]", c="date")
def f(word="text"):
    yield word.encode("utf-8"), map(len, [word]), datetime.date(2016, 6, 17)`;
    const options = { format, returns: 'a text, b int[], c date' };
    expect(await runUdf(source, 'é\n', options)).toBe('é\t{1}\t2016-06-17\n');
  });

  test.each([
    ['raise KeyError(word)', /a\.py", line 7[^]*KeyError: 'bob'/],
    ['os.kill(os.getpid(), 9)', /killed by SIGKILL/],
    ['yield [word, 1]', /the output row has 2 fields, but the extractor declares 1: word/],
    ['yield word', /an output row is a list of values, not 'bob'/],
  ])('names the row at which it does `%s`', async (statement, cause) => {
    const source = pythonUdf(`if word == "bob": ${statement}`, 'yield [word]');
    const { message } = await failureOf(runUdf(source, `${'ann\n'.repeat(20_000)}bob\nann\n`));
    expect(message).toContain('input row: "bob"');
    expect(message).toMatch(cause);
  });

  test('names the column of a value of the wrong type', async () => {
    const source = pythonUdf('yield [7]').replace('tsj', 'tsv');
    const { message } = await failureOf(runUdf(source, 'ann\n', { format: 'tsv' }));
    expect(message).toContain("output column word ('text'): 7 is not text");
  });

  test('says when the decorator is not for the protocol of the function', async () => {
    const { message } = await failureOf(
      runUdf(pythonUdf('yield [word]'), 'ann\n', { format: 'tsv' }),
    );
    expect(message).toContain('handles tsv lines, but its script has @tsj_extractor');
  });

  test.each([
    'print "a"',
    'import sys\nprint >>sys.stderr, "a"',
    'try: pass\nexcept ValueError, e: pass',
    'raise ValueError, "a"',
    'x = ur"a"',
    '{}.iteritems()',
    'xrange(3)',
  ])('says that %j is Python 2', async (source) => {
    expect((await failureOf(runUdf(source, ''))).hint).toContain('Python 2');
  });

  test('does not take any other error for Python 2', async () => {
    expect((await failureOf(runUdf('print("a"', ''))).hint).toBeUndefined();
  });

  test.each(['from deepdive import *', 'import ddlib'])(
    'gives old names after %s',
    async (line) => {
      const names =
        '[list(xrange(2)), unicode("é", "utf-8"), unicode(b"a", "utf-8"), isinstance("", unicode)]';
      expect(await evaluate(line, names)).toEqual([[0, 1], 'é', 'a', true]);
    },
  );

  test("has ddlib's sentences, spans and paths", async () => {
    const imports = `from ddlib import *
words = ["Ann", "wed", "(", "Bob-2"]
edges = ["nsubj(wed-2, Ann-1)", "punct(Bob-2-4, (-3)", "dobj(wed-2, Bob-2-4)"]
s = get_sentence([0, 4], [], words, words, [], edges, [])`;
    const values = await evaluate(
      imports,
      `[s[1], materialize_span(words, get_span(1, 2)), tokens_between_spans(words, Span(3, 1), Span(0, 1)),
        [(e.word1.word, e.label, e.is_bottom_up) for e in dep_path_between_words(s, 0, 2)],
        dep_transform_parenthesis_to_triplet(edges[0]), dep_transform_triplet_to_parenthesis("2 x 1", "a", "b")]`,
    );
    expect(values).toEqual([
      [4, null, 'wed', 'wed', null, null, -1, 'ROOT'],
      ['wed', '('],
      [true, ['wed', '(']],
      [
        ['Ann', 'nsubj', true],
        ['wed', 'dobj', false],
        ['Bob-2', 'punct', false],
      ],
      '2\tnsubj\t1',
      'x(a-2, b-1)',
    ]);
  });

  test("has ddlib's reader and writer for a script with its own loop", async () => {
    const source = `from ddlib.util import PGTSVParser, PGTSVPrinter
out = PGTSVPrinter([("words", "text[]")])
for row in PGTSVParser([("word", "text")]).parse_stdin(): out.write([[row.word, None]])`;
    const options = { format: 'tsv', returns: 'words text[]' };
    expect(await runUdf(source, 'a b\n\n', options)).toBe('{"a b",NULL}\n{"",NULL}\n');
  });
});
