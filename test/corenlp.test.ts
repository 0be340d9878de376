import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSandbox, parseRows, serve } from '../libs/functions/nlp/src/testing/sandbox.js';
import { describeWithFiles, upstream } from './support/prerequisites.js';

const PARSE = 'parse-tsj id+ text=nlp -- id nlp';
const MARKUP_SCRIPT = upstream('examples/spouse/udf/nlp_markup.sh');

describe('the embedded server', () => {
  let box, starts;
  beforeAll(async () => {
    box = await createSandbox();
    starts = await Promise.all([box.corenlp('start'), box.corenlp('start')]);
  });
  afterAll(() => box.remove());

  test('starts once when two ask together, says what it is, and outlives the command', async () => {
    expect(starts.map(({ status }) => status)).toEqual([0, 0]);
    expect(starts.map(({ stderr }) => stderr).sort()).toEqual([
      expect.stringContaining('already running'),
      expect.stringContaining('not installed, so the embedded annotator serves'),
    ]);
    expect(await box.corenlp('is-running')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(statSync(box.home).mode & 0o777).toBe(0o711);
  });

  test('gives a row for each sentence, with 64-bit ids intact', async () => {
    const input = `9223372036854775807\t"Ann\\t(née Lee) left.\u2028Tom wept."\r\n2\t""\n3\tnull`;
    const parsed = await box.corenlp(PARSE, { input });
    const columns = 'id s.index s.tokens.word s.tokens.characterOffsetBegin';
    expect(
      await box.corenlp(`sentences-tsj id text:s -- ${columns}`, { input: parsed.stdout }),
    ).toEqual({
      status: 0,
      stderr: '',
      stdout:
        '9223372036854775807\t0\t["Ann","-LRB-","née","Lee","-RRB-","left","."]\t[0,4,5,9,12,14,18]\n' +
        '9223372036854775807\t1\t["Tom","wept","."]\t[20,24,28]\n',
    });
  });

  test('answers each row before the input ends', async () => {
    const child = box.launch(PARSE);
    child.stdin.write('1\t"Hello."\n');
    const [first] = await once(child.stdout, 'data');
    child.stdin.end();
    await once(child, 'close');
    expect(String(first)).toMatch(/^1\t\{"sentences"/);
  });

  test('refuses a document past its limit, and goes on to the next', async () => {
    const input = `"big"\t"${'a'.repeat(2 ** 21 + 1)}"\n"small"\t"Hi."\n`;
    const { status, stdout, stderr } = await box.corenlp(PARSE, { input });
    expect(status).toBe(1);
    expect(stderr).toMatch(/document "big" failed.*the limit is 2097152/);
    expect(parseRows(stdout).map(([id, nlp]) => [id, nlp?.sentences.length])).toEqual([
      ['big', undefined],
      ['small', 1],
    ]);
  });

  test('names an annotator that it lacks', async () => {
    const env = { CORENLP_ANNOTATORS: 'tokenize ssplit dcoref' };
    const { stderr } = await box.corenlp(PARSE, { input: '1\t"Hi."\n', env });
    expect(stderr).toContain('has no dcoref');
  });

  describeWithFiles(MARKUP_SCRIPT)("DeepDive's nlp_markup.sh", () => {
    test('runs unchanged', async () => {
      const { status, stdout } = await box.run(['bash', MARKUP_SCRIPT], {
        input: '"d"\t"Mary Todd left Paris."\n',
      });
      expect(status).toBe(0);
      expect(parseRows(stdout)).toEqual([
        [
          'd',
          0,
          ['Mary', 'Todd', 'left', 'Paris', '.'],
          ['Mary', 'Todd', 'leave', 'Paris', '.'],
          ['NNP', 'NNP', 'VBD', 'NNP', '.'],
          ['PERSON', 'PERSON', 'O', 'LOCATION', 'O'],
          [0, 5, 10, 15, 20],
          ['compound', 'nsubj', 'ROOT', 'dobj', 'punct'],
          [2, 3, 0, 3, 3],
        ],
      ]);
    });
  });

  test('is not stopped from another home folder, but is from its own', async () => {
    const foreign = await box.corenlp('stop', {
      env: { DEEPDIVE_HOME: join(box.folder, 'other') },
    });
    expect(foreign).toMatchObject({ status: 1, stderr: expect.stringContaining('left running') });
    expect((await box.corenlp('stop')).stderr).toContain('Stopped');
    expect((await box.corenlp('is-running')).status).toBe(1);
  });
});

describe('with no server', () => {
  let box;
  beforeEach(async () => (box = await createSandbox()));
  afterEach(() => box.remove());

  test.each(['is-running', PARSE])('%s says what to type', async (line) => {
    const { status, stderr } = await box.corenlp(line);
    expect(status).toBe(1);
    expect(stderr).toContain(`run: deepdive corenlp start ${box.port}`);
  });

  test("stop spares a process that has come by a dead server's id", async () => {
    const bystander = spawn('sleep', ['60']);
    mkdirSync(join(box.home, 'corenlp'), { recursive: true });
    const record = JSON.stringify({ pid: bystander.pid, marker: 'deepdive-gone' });
    writeFileSync(join(box.home, 'corenlp', `server-${box.port}.json`), record);
    const { stderr } = await box.corenlp('stop');
    bystander.kill('SIGINT');
    expect(await once(bystander, 'exit')).toEqual([null, 'SIGINT']);
    expect(stderr).toContain('No server is running');
  });

  test('start recovers after the server was killed', async () => {
    await box.corenlp('start');
    const { pid } = JSON.parse(
      readFileSync(join(box.home, 'corenlp', `server-${box.port}.json`), 'utf8'),
    );
    process.kill(pid, 'SIGKILL');
    expect((await box.corenlp('start')).stderr).toContain('Ready');
  });

  test('start says so when something else has the port', async () => {
    const other = await serve((_, response) => response.end('hello'));
    const { status, stderr } = await box.corenlp(`start ${other.port}`);
    await other.close();
    expect(status).toBe(1);
    expect(stderr).toContain('set CORENLP_PORT to a free port');
  });

  test("unique-port gives DeepDive's number, for the user if no names are given", async () => {
    expect((await box.corenlp('unique-port a b')).stdout).toBe('36766\n');
    expect((await box.corenlp('unique-port', { env: { USER: 'a b' } })).stdout).toBe('36766\n');
  });

  test.each([
    ['is-running', { CORENLP_PORT: '99999' }, 'CORENLP_PORT is "99999"'],
    ['is-running', { CORENLP_URL: 'localhost:9000' }, 'not an http or https URL'],
    ['parse-tsj id text=nlp', {}, 'one --'],
    ['parse-tsj id text=nlp -- id', {}, 'no output column is marked-up text'],
    ['parse-tsj id text=nlp -- id nlq', {}, 'did you mean `nlp`?'],
    ['sentences-tsj id text:s -- -- id', {}, 'one --'],
    ['sentences-tsj id a:s b:t -- id', {}, 'must share one name'],
    ['sentences-tsj id text:s -- s.indx', {}, 'did you mean `s.index`?'],
  ])('%s with %j is refused', async (line, env, message) => {
    expect(await box.corenlp(line, { env })).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
