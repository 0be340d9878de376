// The mock servers here follow the source of CoreNLP's StanfordCoreNLPServer and JSONOutputter.
import { text as readText } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSandbox, parseRows, serve } from '../libs/functions/nlp/src/testing/sandbox.js';

let box;
beforeAll(async () => (box = await createSandbox()));
afterAll(() => box.remove());

const echo = (text) =>
  JSON.stringify({ sentences: [{ index: 0, tokens: [{ word: text }] }] }, null, 2);
const echoed = (stdout) =>
  parseRows(stdout).map(([id, nlp]) => [id, nlp && nlp.sentences[0].tokens[0].word]);
const rows = (...texts) => texts.map((text, i) => `${i + 1}\t${JSON.stringify(text)}\n`).join('');

/** Runs parse-tsj against a mock, whose `answer` takes a document's text. */
async function parseWith(answer, input, env = {}) {
  const requests = [];
  const mock = await serve(async (request, response) => {
    if (request.url === '/nlp/ping') return response.end('pong\n');
    requests.push(request);
    const body = await answer(await readText(request), response);
    if (body !== undefined) response.end(body);
  });
  const CORENLP_URL = `http://ann:secret@127.0.0.1:${mock.port}/nlp`;
  const result = await box.corenlp('parse-tsj id+ text=nlp -- id nlp', {
    input,
    env: { CORENLP_URL, ...env },
  });
  await mock.close();
  return { ...result, requests };
}

describe('parse-tsj', () => {
  test('sends what CoreNLP expects to the server that CORENLP_URL names', async () => {
    const env = {
      CORENLP_ANNOTATORS: '\n  tokenize\n  ssplit\n  pos\n ',
      CORENLP_TIMEOUT: '90000',
    };
    const { stdout, requests } = await parseWith(echo, rows('Zoë 😀'), env);
    const [{ method, url, headers }] = requests;
    expect([method, headers['content-type'], headers.authorization]).toEqual([
      'POST',
      'text/plain;charset=utf-8',
      `Basic ${btoa('ann:secret')}`,
    ]);
    expect(JSON.parse(new URLSearchParams(url.split('?')[1]).get('properties'))).toMatchObject({
      annotators: 'tokenize,ssplit,pos',
      outputFormat: 'json',
      timeout: '90000',
    });
    expect(echoed(stdout)).toEqual([[1, 'Zoë 😀']]);
  });

  test.each([
    ['takes bodies as they are', echo],
    ['URL-decodes every body', (text) => echo(decodeURIComponent(text.replaceAll('+', ' ')))],
    ['pads texts with NULs', (text) => echo(text).replace('%20', '%20\0\0')],
  ])('keeps text intact with a server that %s', async (_, answer) => {
    const text = '1+1 is 100% of %20';
    expect(echoed((await parseWith(answer, rows(text))).stdout)).toEqual([[1, text]]);
  });

  test('keeps rows in order when answers come out of order', async () => {
    const { stdout } = await parseWith(
      (text) => sleep(Number(text), echo(text)),
      rows('200', '1', '2'),
    );
    expect(echoed(stdout).map(([id]) => id)).toEqual([1, 2, 3]);
  });

  const troubled = (text, response) => {
    if (text === 'long') response.writeHead(400).end('Request is too long');
    else if (text !== 'slow') return text === 'html' ? '<html></html>' : echo(text);
  };

  test('names each document that fails, marks up the rest, and fails at the end', async () => {
    const input = rows('long', 'html', 'slow', 7, 'fine');
    const { status, stdout, stderr } = await parseWith(troubled, input, {
      CORENLP_TIMEOUT: '2000',
    });
    expect(status).toBe(1);
    expect(echoed(stdout).map(([, text]) => text)).toEqual([null, null, null, null, 'fine']);
    expect(stderr).toContain('document 1 failed: the server answered 400: Request is too long');
    expect(stderr).toContain('document 2 failed: the server answered no JSON');
    expect(stderr).toContain('document 3 failed: no answer in 2000 ms');
    expect(stderr).toContain('document 4 failed: its text is not a JSON string');
  });

  test('only reports failures under CORENLP_SKIP_FAILURES', async () => {
    expect(
      await parseWith(troubled, rows('long'), { CORENLP_SKIP_FAILURES: 'true' }),
    ).toMatchObject({
      status: 0,
      stdout: '1\tnull\n',
      stderr: expect.stringContaining('document 1 failed'),
    });
  });

  test('stops when the server goes away, even under CORENLP_SKIP_FAILURES', async () => {
    const hangUp = (_, response) => void response.destroy();
    const { status, stderr } = await parseWith(hangUp, rows('a'), {
      CORENLP_SKIP_FAILURES: 'true',
    });
    expect(status).toBe(1);
    expect(stderr).toContain('document 1 failed: lost the CoreNLP server');
    expect(stderr).not.toContain('secret');
  });

  test('names a line with the wrong number of fields', async () => {
    expect((await parseWith(echo, '1\t"a"\n2\t"b"\t"c"\n')).stderr).toContain(
      'line 2 has 3 fields, not 2',
    );
  });
});

describe('sentences-tsj', () => {
  const edges = (...list) =>
    list.map(([dep, governor, dependent]) => ({ dep, governor, dependent }));
  const markup = (words, graphs) =>
    JSON.stringify({
      sentences: [{ index: 0, tokens: words.split(' ').map((word) => ({ word })), ...graphs }],
    });
  const dependencies = (nlp) =>
    box.corenlp(
      'sentences-tsj id text:s -- s.collapsed-dependencies.dep_type s.collapsed-dependencies.dep_token',
      {
        input: `"d"\t${nlp}\n`,
      },
    );

  test("gives every token a place, though an old server's collapsed graph leaves some out", async () => {
    const nlp = markup('wife of Tom', {
      'basic-dependencies': edges(['ROOT', 0, 1], ['prep', 1, 2], ['pobj', 2, 3]),
      'collapsed-dependencies': edges(['ROOT', 0, 1], ['prep_of', 1, 3]),
    });
    expect((await dependencies(nlp)).stdout).toBe('["ROOT","","prep_of"]\t[0,0,1]\n');
  });

  test("makes a tree of a new server's enhanced graph", async () => {
    const shared = [
      ['ROOT', 0, 1],
      ['acl:relcl', 1, 3],
      ['case', 5, 4],
    ];
    const nlp = markup('men who live in Rome', {
      basicDependencies: edges(...shared, ['nsubj', 3, 2], ['obl', 3, 5]),
      enhancedDependencies: edges(...shared, ['nsubj', 3, 1], ['ref', 1, 2], ['obl:in', 3, 5]),
    });
    expect(parseRows((await dependencies(nlp)).stdout)).toEqual([
      [
        ['ROOT', 'nsubj', 'acl:relcl', 'case', 'obl:in'],
        [0, 3, 1, 5, 3],
      ],
    ]);
  });

  test('unnests several columns, and says which each sentence is from', async () => {
    const { stdout } = await box.corenlp(
      'sentences-tsj id title:s body:s -- s s.tokens.word s.tokens.ner',
      {
        input: `1\t${markup('a')}\t${markup('b c')}\n`,
      },
    );
    expect(stdout).toBe('"title"\t["a"]\t[null]\n"body"\t["b","c"]\t[null,null]\n');
  });

  test.each([
    ['null', 0, 'document "d" on line 1 gives no sentences'],
    ['"plain text"', 1, 'pipe it through parse-tsj first'],
    ['{"sentences":[', 1, 'document "d" on line 1 failed'],
    [markup('a'), 1, 'add depparse to CORENLP_ANNOTATORS'],
  ])('reports the markup %s', async (nlp, status, message) => {
    expect(await dependencies(nlp)).toEqual({
      status,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
