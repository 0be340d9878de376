import { request as httpRequest, type IncomingMessage } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { UserError } from '#base/diagnostics';
import type { ApiDocument } from './api.js';
import {
  annotators,
  documentTimeout,
  localUrl,
  namedUrl,
  serverPort,
  uniquePort,
} from './settings.js';

/** The server answered, but could not mark up this document. Others may go through. */
export class DocumentError extends UserError {}

interface Reply {
  readonly status: number;
  readonly body: string;
}

const PING_TIMEOUT = 30_000;

/** A client of CoreNLP's HTTP API, from version 3.6 on. */
export class CoreNlpClient {
  private decodesBodies?: Promise<boolean>;

  constructor(private readonly url: URL) {}

  /** The server that the environment names. */
  static configured(): CoreNlpClient {
    return new CoreNlpClient(namedUrl() ?? localUrl(serverPort()));
  }

  /** Its URL, without any password. */
  get address(): string {
    return this.url.origin + this.url.pathname.replace(/\/$/, '');
  }

  async isRunning(timeout = PING_TIMEOUT): Promise<boolean> {
    const url = new URL(this.url);
    url.pathname = url.pathname.replace(/\/?$/, '/ping');
    const reply = await send(url, undefined, timeout).catch(() => undefined);
    return reply?.body.trim() === 'pong';
  }

  async assertRunning(): Promise<void> {
    if (await this.isRunning()) return;
    throw new UserError(`no CoreNLP server answers at ${this.address}`, {
      hint: this.howToStart(),
    });
  }

  /** The server's JSON for the text, on one line. */
  async annotate(text: string): Promise<string> {
    // To an empty request, old servers answer with their home page.
    if (!/\S/.test(text)) return '{"sentences":[]}';
    const escaped = /[%+]/.test(text) && (await (this.decodesBodies ??= this.probeDecoding()));
    return this.post(escaped ? text.replace(/[%+]/g, encodeURIComponent) : text, annotators());
  }

  /** Servers from 3.7 to 4.1 take every body as URL-encoded, whatever its content type says. */
  private async probeDecoding(): Promise<boolean> {
    const { sentences } = JSON.parse(await this.post('%41', ['tokenize', 'ssplit'])) as ApiDocument;
    return sentences[0]?.tokens[0]?.word === 'A';
  }

  private async post(text: string, names: readonly string[]): Promise<string> {
    const timeout = documentTimeout();
    const properties = {
      annotators: names.join(','),
      outputFormat: 'json',
      prettyPrint: 'false',
      // A server's own default is 15 seconds at most.
      timeout: String(timeout),
    };
    const url = new URL(this.url);
    url.searchParams.set('properties', JSON.stringify(properties));
    const { status, body } = await send(url, text, timeout).catch((cause: Error) => {
      if (cause instanceof DocumentError) throw cause;
      const message = `lost the CoreNLP server at ${this.address}: ${cause.message}`;
      throw new UserError(message, { hint: this.howToStart(), cause });
    });
    // Servers leave most control characters unescaped, and 3.6 pads texts with NULs.
    // eslint-disable-next-line no-control-regex
    const json = body.replace(/[\0-\x1f]/g, '');
    if (status === 200 && json.startsWith('{') && json.endsWith('}')) return json;
    const said = body.slice(0, 300).replace(/\s+/g, ' ').trim();
    throw new DocumentError(`the server answered ${status === 200 ? 'no JSON' : status}: ${said}`);
  }

  private howToStart(): string {
    if (namedUrl()) return 'start the server that CORENLP_URL names, or unset CORENLP_URL';
    const port = this.url.port === String(uniquePort()) ? '' : ` ${this.url.port}`;
    return `run: deepdive corenlp start${port}`;
  }
}

/** Not `fetch`, which is slow to load and gives up on an answer after five minutes. */
async function send(url: URL, body: string | undefined, timeout: number): Promise<Reply> {
  const open = url.protocol === 'https:' ? (await import('node:https')).request : httpRequest;
  const request = open(url, {
    method: body === undefined ? 'GET' : 'POST',
    // CoreNLP misses the charset if a space precedes it.
    headers: { 'content-type': 'text/plain;charset=utf-8' },
  });
  let late = false;
  const timer = setTimeout(() => {
    late = true;
    request.destroy();
  }, timeout);
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on('response', resolve).on('error', reject).end(body);
    });
    return { status: response.statusCode ?? 0, body: await readText(response) };
  } catch (error) {
    if (late) throw new DocumentError(`no answer in ${timeout} ms; CORENLP_TIMEOUT sets the limit`);
    // The server may close an idle connection just as we use it again.
    if (request.reusedSocket) return await send(url, body, timeout);
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
