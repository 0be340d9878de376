import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toolEnvironment } from '../index.js';
import { interpreterOf } from '../interpreter.js';
import { appWith, failureOf, run, typescriptUdf } from '../testing/app.js';

const SHOUT = '({ word }) => [{ word: word.toUpperCase() }]';
const runUdf = (source, input, options) => run('udf/a.ts', { 'udf/a.ts': source }, input, options);
const messageOf = async (...args) => (await failureOf(runUdf(...args))).message;

describe('loading', () => {
  test("a UDF imports sibling files and the app's packages, with no build", async () => {
    const files = {
      'udf/a.ts': typescriptUdf(
        '({ word }) => [{ word: [word, Kind.B, c, d.name, e, basename(import.meta.url)].join() }]',
        `import { Kind, type Unused } from './b.js'; import { c } from './lib'; import e from 'e';
         import d from './d.json'; import { basename } from 'node:path';`,
      ),
      'udf/b.ts': `export enum Kind { B = 'b' } export interface Unused {}`,
      'udf/lib/index.ts': `export const c: string = await Promise.resolve('c');`,
      'udf/d.json': '{ "name": "d" }',
      'node_modules/e/index.js': `module.exports = 'e';`,
    };
    expect(await run('udf/a.ts', files, 'a\n')).toBe('a,b,c,d,e,a.ts\n');
  });

  test('each kind of file runs, anywhere in a pipeline', async () => {
    const adding = (letter) => typescriptUdf(`({ word }) => [{ word: word + '${letter}' }]`);
    const files = {
      'a.mts': adding('a'),
      'b.js': adding('b'),
      'c.mjs': adding('c'),
      'c.sh': 'node c.mjs',
    };
    expect(await run('a.mts | ./b.js | c.sh', files, '-\n')).toBe('-abc\n');
  });

  test('a CommonJS script that does without the kit runs as it would alone', async () => {
    const files = { 'a.js': `if (require.main === module) console.log('"main"');` };
    expect(await run('a.js', files, '')).toBe('main\n');
  });

  test.each(['a.ts', 'node a.ts'])('`%s` gives the script its own arguments', async (command) => {
    const files = { 'a.ts': `console.log(JSON.stringify(process.argv.slice(2).join()));` };
    expect(await run(`${command} --one 2`, files, '')).toBe('--one,2\n');
  });

  test('an argument of `node -e` is not taken for the script', async () => {
    const command = `node -e 'console.log(JSON.stringify(typeof globalThis[Symbol.for("deepdive.program")]))' a.ts`;
    expect(await run(command, { 'a.ts': '' }, '')).toBe('undefined\n');
  });

  test("a file that the user's NODE_OPTIONS imports can import the kit", async () => {
    const files = { 'first.mjs': `import 'deepdive-ts/udf';`, 'a.mjs': `console.log('"ran"');` };
    const context = { env: { NODE_OPTIONS: '--import ./first.mjs' } };
    expect(await run('a.mjs', files, '', { context })).toBe('ran\n');
  });

  test('a script is the main module, on a Node that can say so', async () => {
    const source = `console.log(JSON.stringify(String(import.meta.main ?? true)));`;
    expect(await runUdf(source, '')).toBe('true\n');
  });

  test('a script can fork another that is TypeScript too', async () => {
    const files = {
      'a.ts': `import { fork } from 'node:child_process'; fork('b.ts');`,
      'b.ts': `const word: string = '"b"'; console.log(word);`,
    };
    expect(await run('a.ts', files, '')).toBe('b\n');
  });

  test('a UDF can be piped by hand', () => {
    const cwd = appWith({ 'a.ts': typescriptUdf(SHOUT) });
    const env = { ...process.env, ...toolEnvironment() };
    expect(String(execFileSync('node', ['a.ts'], { cwd, env, input: '"ann"\n"bob"' }))).toBe(
      '"ANN"\n"BOB"\n',
    );
  });

  test('an extractor that another imports is only a function', async () => {
    const files = {
      'a.ts': typescriptUdf('(row) => [...shout(row), row]', `import shout from './b.ts';`),
      'b.ts': typescriptUdf(SHOUT),
    };
    expect(await run('a.ts', files, 'ann\n')).toBe('ANN\nann\n');
  });

  test('a script that takes only the annotator from the kit prints its own rows', async () => {
    const source = `import { annotate } from 'deepdive-ts/udf';
      for (const { text } of await annotate('Ann left. Bob stayed.')) console.log(JSON.stringify(text));`;
    expect(await runUdf(source, '')).toBe('Ann left.\nBob stayed.\n');
  });
});

describe('the cache', () => {
  /** An app with a home of its own, and a way to run its a.ts as the runner does. */
  function app(files) {
    const cwd = appWith(files);
    const env = { ...process.env, ...toolEnvironment(), DEEPDIVE_HOME: join(cwd, 'home') };
    const printed = (more) => {
      const options = { cwd, env: { ...env, ...more }, encoding: 'utf8' };
      const [node, ...args] = interpreterOf(join(cwd, 'a.ts'), env);
      const { stdout, stderr } = spawnSync(node, [...args, 'a.ts'], options);
      return (stdout + stderr).trim();
    };
    return { cwd, printed, write: (name, text) => writeFileSync(join(cwd, name), text) };
  }
  const files = {
    'a.ts': `import { b } from './b'; console.log(b);`,
    'b/index.ts': `export const b: string = 'one';`,
  };

  test.each([
    ['only its own files', ''],
    ['a package', `import 'e';`],
  ])('an unchanged program that imports %s needs no compiler', (_, line) => {
    const { printed } = app({
      ...files,
      'a.ts': line + files['a.ts'],
      'node_modules/e/index.js': '',
    });
    const broken = { ESBUILD_BINARY_PATH: '/bin/false' };
    expect(printed(broken)).not.toBe('one');
    expect([printed(), printed(broken)]).toEqual(['one', 'one']);
  });

  test('an edit is seen, and so is a new file that an import now means', () => {
    const { printed, write } = app(files);
    expect(printed()).toBe('one');
    write('b/index.ts', `export const b: string = 'two';`);
    expect(printed()).toBe('two');
    write('b.ts', `export const b = 3;`);
    expect(printed()).toBe('3');
  });

  test('one that is broken, or cannot be written, does no harm', () => {
    const { cwd, printed, write } = app(files);
    printed();
    const kept = readdirSync(join(cwd, 'home/cache/typescript'));
    expect(kept).toHaveLength(4);
    for (const name of kept) write(`home/cache/typescript/${name}`, '{');
    expect([printed(), printed({ DEEPDIVE_HOME: join(cwd, 'a.ts') })]).toEqual(['one', 'one']);
  });

  test.each([
    'console.log(import.meta.filename);',
    `console.log(import.meta.dirname + '/a.ts');`,
    'console.log(process.argv[1]);',
    'console.log(fileURLToPath(import.meta.url));',
    'const { filename } = import.meta; console.log(filename);',
    `console.log(fileURLToPath(import.meta.resolve('./a.ts')));`,
  ])('a program knows its own place: %s', (line) => {
    const { cwd, printed } = app({ 'a.ts': `import { fileURLToPath } from 'node:url'; ${line}` });
    expect(printed()).toBe(join(cwd, 'a.ts'));
  });

  test('files may import each other, be imported by a computed name, and run in a thread', () => {
    const { printed } = app({
      'a.ts': `import { Worker } from 'node:worker_threads'; import { b } from './b.ts';
        export const a: string = 'a';
        new Worker(new URL('c.ts', import.meta.url)).on('message', (c) => console.log(b() + c));`,
      'b.ts': `import { a } from './a.ts'; export const b = (): string => a + 'b';`,
      'c.ts': `import { parentPort } from 'node:worker_threads';
        parentPort!.postMessage((await import('./' + 'dd'.slice(1))).d);`,
      'd.ts': `export const d: string = 'd';`,
    });
    expect(printed()).toBe('abd');
  });

  test("a missing export is reported under the user's names for the files", () => {
    const message = app({ ...files, 'b.ts': 'export {};' }).printed();
    expect(message).toMatch(/\/a\.ts:1\n[^]*module '\.\/b' does not provide an export named 'b'/);
    expect(message).not.toContain('cache');
  });
});

describe('extractors', () => {
  test.each([
    'function* (row) { yield row; yield row; }',
    'async function* (row) { yield row; await null; yield row; }',
    'async (row) => [row, row]',
  ])('may be written as %s', async (extract) => {
    expect(await runUdf(typescriptUdf(extract), 'a\nb\n')).toBe('a\na\nb\nb\n');
  });

  test('what they log goes to stderr, and a timer that they leave does not keep them', async () => {
    const stderr = [];
    const source = typescriptUdf(
      `(row) => { console.log('at', row.word); process.stdout.write('raw\\n'); return [row]; }`,
      `console.log('loading'); setInterval(() => {}, 1000);`,
    );
    const context = { onStderr: (line) => stderr.push(line) };
    expect(await runUdf(source, 'ann\n', { context })).toBe('ann\n');
    expect(stderr).toEqual(['loading', 'at ann', 'raw']);
  });

  test('all that they log arrives, though they exit at once and stderr is read slowly', async () => {
    const files = {
      'a.ts': typescriptUdf(
        `() => (writeFileSync('logging', ''), console.log('x'.repeat(999_999)), [])`,
        `import { writeFileSync } from 'node:fs';`,
      ),
      'count.sh': `until [ -e logging ]; do sleep 0.1; done; sleep 1; printf '"%d"\\n' $(wc -c)`,
    };
    expect(await run('a.ts 2>&1 >/dev/null | count.sh', files, 'a\n')).toBe('1000000\n');
  });

  test('one that exits early keeps the rows that it gave', async () => {
    const source = typescriptUdf(`(row) => row.word === 'stop' ? process.exit(0) : [row]`);
    expect(await runUdf(source, 'ann\nstop\nbob\n')).toBe('ann\n');
  });

  test('one whose reader has had enough ends quietly', async () => {
    const files = { 'a.ts': typescriptUdf('function* (row) { for (;;) yield row; }') };
    expect(await run('a.ts | head -n 1', files, 'ann\n')).toBe('ann\n');
  });
});

describe('errors', () => {
  const rows = `${'ann\n'.repeat(50_000)}bob\n${'ann\n'.repeat(50_000)}`;

  test("an exception gives the row, and the user's file and line alone", async () => {
    const check = `interface Gone {\n  lines: number;\n}\nfunction check(word: string) {\n  if (word === 'bob') throw new Error('not Bob');\n}`;
    const message = await messageOf(
      typescriptUdf('(row) => (check(row.word), [row])', check),
      rows,
    );
    expect(message).toContain('input row: "bob"');
    expect(message).toMatch(/Error: not Bob\n +at check \(.*udf\/a\.ts:6:\d+\)\n.*a\.ts:8:\d+\)$/);
  });

  test('a death that cannot be caught gives the row, in the middle of a pipeline too', async () => {
    const files = {
      'a.ts': typescriptUdf(SHOUT),
      'b.ts': typescriptUdf(`(row) => (row.word === 'BOB' && process.kill(process.pid, 9), [row])`),
    };
    const { message } = await failureOf(run('a.ts | b.ts | cat', files, rows));
    expect(message).toMatch(/killed by SIGKILL[^]*input row: "BOB"/);
  });

  test('a syntax error gives the file and the line, and blames no row', async () => {
    const message = await messageOf(typescriptUdf(SHOUT, 'const x: = 1;'), 'ann\nbob\n');
    expect(message).toMatch(/SyntaxError: udf\/a\.ts:2:10: Unexpected "="\n +const x: = 1;\n +\^$/);
    expect(message).not.toContain('input row');
  });

  test('an extractor that is not exported is an error, not an empty result', async () => {
    const source = typescriptUdf(SHOUT).replace('export default', '');
    expect(await messageOf(source, 'ann\n')).toContain('write `export default extractor(…)`');
  });

  test('a promise that never settles is an error, not a short result', async () => {
    const source = typescriptUdf('() => new Promise(() => {})');
    expect(await messageOf(source, 'ann\n')).toMatch(/input row[^]*nothing can settle/);
  });

  test('a row returned by itself is refused', async () => {
    expect(await messageOf(typescriptUdf('(row) => row'), 'ann\n')).toContain(
      'returns an array, not {',
    );
  });
});
