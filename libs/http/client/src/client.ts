import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, UserError } from '#base/diagnostics';
import {
  hasQuery,
  pathParameters,
  ROUTES,
  type App,
  type Given,
  type Output,
  type RouteName,
  type Streamed,
} from '#http/api';
import { ApiError } from './api-error.js';

/**
 * The controller writes to an event stream far more often than this, so a longer silence means that
 * the connection is lost.
 */
const SILENCE_MS = 120_000;
const RECONNECT_SECONDS = 300;
const UPLOADS_AT_ONCE = 4;

type Callable = Exclude<RouteName, 'putBlob' | 'streamRun'>;

/** A controller's API. */
export class Client {
  private readonly url: URL;
  readonly #token?: string;

  constructor({ url, token }: { url: string; token?: string }) {
    if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
      throw new UserError(`${url} is not the URL of a controller`, {
        hint: 'write http://HOST:PORT',
      });
    }
    this.url = new URL(url);
    this.#token = token;
  }

  /** Calls a route by its `operationId`. Path, query and body fields go in one object. */
  async call<Name extends Callable>(
    name: Name,
    ...[input]: Record<string, never> extends Given<Name> ? [Given<Name>?] : [Given<Name>]
  ): Promise<Output<Name>> {
    const body = await text(await this.send(name, input ?? {}));
    return (ROUTES[name].gives ? body : JSON.parse(body)) as Output<Name>;
  }

  /** Sends an app's folder: only the files that the controller does not have yet. */
  async submit(app: string, folder: string, options: { databaseUrl?: string } = {}): Promise<App> {
    const { bundle: packed, open } = await (await import('#store/project')).packApp(folder);
    const bundle = { ...packed, files: [...packed.files] };
    const missing = await this.call('listMissingBlobs', { bundle });
    const files = new Map(bundle.files.map((file) => [file.digest, file]));
    const upload = async (): Promise<void> => {
      for (let digest; (digest = missing.pop());) {
        await text(await this.send('putBlob', { digest }, open(files.get(digest)!)));
      }
    };
    await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, upload));
    return this.call('submitApp', { app, bundle, ...options });
  }

  /** A run's log from its start, and its progress, until it ends. Outlasts a controller's restart. */
  async *follow(id: number): AsyncGenerator<Streamed, void> {
    for (let [after, failures] = [0, 0]; ; await sleep(1000)) {
      try {
        const response = (await this.send('streamRun', { id, after })).setEncoding('utf8');
        let unfinished = '';
        for await (const chunk of response) {
          const lines = (unfinished + (chunk as string)).split('\n');
          [unfinished, failures] = [lines.pop()!, 0];
          for (const line of lines.filter((line) => line.startsWith('data: '))) {
            const message = JSON.parse(line.slice('data: '.length)) as Streamed;
            if (message.kind === 'entry') after = message.id;
            yield message;
            if (message.kind === 'ended') return;
          }
        }
      } catch (error) {
        const refused = error instanceof ApiError && error.status > 0 && error.status < 500;
        if (refused || ++failures > RECONNECT_SECONDS) throw error;
      }
    }
  }

  private async send(name: RouteName, input: object, bytes?: Readable): Promise<IncomingMessage> {
    const route = ROUTES[name];
    const given = new Map<string, unknown>(
      Object.entries(input).filter(([, value]) => value !== undefined),
    );
    const path = route.path.replace(/:(\w+)/g, (_, key: string) =>
      encodeURIComponent(String(given.get(key))),
    );
    for (const key of pathParameters(route)) given.delete(key);
    const url = new URL(this.url.pathname.replace(/\/$/, '') + path, this.url);
    const inQuery = hasQuery(route);
    if (inQuery) for (const [key, value] of given) url.searchParams.set(key, String(value));
    const body =
      bytes ??
      Readable.from(inQuery || given.size === 0 ? [] : [JSON.stringify(Object.fromEntries(given))]);
    const headers = {
      ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      ...(!inQuery && { 'content-type': route.takes ?? 'application/json' }),
    };
    // We avoid fetch, which keeps a copy of a large upload in memory and blocks some ports.
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method: route.method,
      headers,
    });
    request.setTimeout(SILENCE_MS, () => request.destroy(new Error('it fell silent')));
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on('response', resolve).on('error', reject);
      pipeline(body, request).catch(reject);
    }).catch((cause: unknown) => {
      throw new ApiError(0, `no answer from ${this.url.origin} (${describeError(cause)})`, {
        hint: 'check the URL, and that the controller is up',
        cause,
      });
    });
    if (response.statusCode !== 200) throw await this.errorFrom(response);
    return response;
  }

  private async errorFrom(response: IncomingMessage): Promise<ApiError> {
    const { statusCode = 0, headers } = response;
    const body = await text(response);
    const isJson = headers['content-type']?.startsWith('application/json');
    const { message, hint } = (isJson ? JSON.parse(body) : {}) as {
      message?: string;
      hint?: string;
    };
    return new ApiError(statusCode, message ?? `${this.url.origin} answered ${statusCode}`, {
      hint,
    });
  }
}
