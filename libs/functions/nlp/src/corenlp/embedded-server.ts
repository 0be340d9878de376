// A process that serves CoreNLP's HTTP API from the embedded annotator. Its argument is the port.
import { createServer, type IncomingMessage } from 'node:http';
import { availableParallelism } from 'node:os';
import { describeError } from '#base/diagnostics';
import { builtFile } from '#base/installation';
import { FunctionPool } from '#base/threads';
import type { AnnotatorJob } from './annotator-thread.js';

const LARGEST_DOCUMENT = 2 * 2 ** 20;
const ANNOTATORS = ['tokenize', 'ssplit', 'pos', 'lemma', 'ner', 'depparse'];

class BadRequest extends Error {}

// Threads start as work arrives and end when it stops, since each holds the word lists.
const pool = new FunctionPool<AnnotatorJob, string>(
  builtFile('libs/functions/nlp/src/corenlp/annotator-thread.ts'),
  { threads: availableParallelism(), idleMs: 60_000 },
);

function requestedAnnotators(url: URL): string[] {
  let properties: { annotators?: unknown; outputFormat?: unknown };
  try {
    properties = Object(JSON.parse(url.searchParams.get('properties') ?? '{}')) as object;
  } catch {
    throw new BadRequest('The properties are not JSON.');
  }
  const { annotators = ANNOTATORS.join(), outputFormat = 'json' } = properties;
  if (outputFormat !== 'json') throw new BadRequest('The embedded annotator writes only JSON.');
  const names = String(annotators).match(/[^\s,]+/g) ?? [];
  const missing = names.filter((name) => !ANNOTATORS.includes(name));
  if (missing.length === 0) return names;
  throw new BadRequest(
    `The embedded annotator has no ${missing.join(', ')}. It has ${ANNOTATORS.join(', ')}; ` +
      'for others, run: deepdive corenlp install',
  );
}

async function readDocument(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  // Reads on past the limit, or the client would see a broken connection instead of the reason.
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= LARGEST_DOCUMENT) chunks.push(chunk);
  }
  if (size <= LARGEST_DOCUMENT) return Buffer.concat(chunks).toString('utf8');
  throw new BadRequest(
    `The document has ${size} bytes, and the limit is ${LARGEST_DOCUMENT}. Split it.`,
  );
}

async function answer(
  request: IncomingMessage,
): Promise<[status: number, type: string, body: string]> {
  try {
    const url = new URL(request.url ?? '/', 'http://localhost');
    if (url.pathname === '/ping') return [200, 'text/plain', 'pong\n'];
    if (url.pathname !== '/' || request.method !== 'POST') {
      return [404, 'text/plain', 'POST a text to / to have it marked up.\n'];
    }
    const text = await readDocument(request);
    const job: AnnotatorJob = { text, dependencies: requestedAnnotators(url).includes('depparse') };
    return [200, 'application/json', await pool.call(job)];
  } catch (error) {
    if (!(error instanceof BadRequest)) console.error(error);
    return [error instanceof BadRequest ? 400 : 500, 'text/plain', describeError(error)];
  }
}

const port = Number(process.argv[2]);
createServer((request, response) => {
  void answer(request).then(([status, type, body]) => {
    response.writeHead(status, { 'content-type': `${type};charset=utf-8` }).end(body);
  });
})
  .on('error', (error) => {
    console.error(describeError(error));
    process.exit(1);
  })
  .listen(port, '127.0.0.1', () => console.error(`Listening on 127.0.0.1:${port}`));
