import type { Given, Output, RouteName } from '#http/api';
import { routes } from './routes.js';
import { readSession, writeSession } from './session-store.js';

/** A call that the controller refused, or, with the status 0, that did not reach it. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

interface CallOptions {
  readonly signal?: AbortSignal;
  /** A token or ticket to send instead of the stored session. */
  readonly token?: string;
  /** Whether the call goes on after the page is closed. */
  readonly keepalive?: boolean;
}

async function send(
  name: RouteName,
  input: object,
  { token, ...options }: CallOptions,
): Promise<Response> {
  const { method, path } = routes[name];
  const given = new Map<string, unknown>(
    Object.entries(input).filter(([, value]) => value !== undefined),
  );
  const filled = path.replace(/:(\w+)/g, (_, key: string) => {
    const value = String(given.get(key));
    given.delete(key);
    return encodeURIComponent(value);
  });
  const url = new URL(filled, location.origin);
  const isGet = method === 'GET';
  if (isGet) for (const [key, value] of given) url.searchParams.set(key, String(value));
  const bearer = token ?? readSession();
  const response = await fetch(url, {
    ...options,
    method,
    headers: {
      authorization: `Bearer ${bearer}`,
      ...(!isGet && { 'content-type': 'application/json' }),
    },
    body: isGet ? undefined : JSON.stringify(Object.fromEntries(given)),
  }).catch((cause: unknown) => {
    if (options.signal?.aborted) throw cause;
    throw new ApiError(0, 'the controller does not answer', 'check that it is still running');
  });
  if (response.ok) return response;
  if (response.status === 401 && bearer === readSession()) writeSession(null);
  const { message, hint } = (await response.json().catch(() => ({}))) as Partial<ApiError>;
  throw new ApiError(
    response.status,
    message ?? `the controller answered ${response.status}`,
    hint,
  );
}

/** Calls a route by its name. Path, query and body fields go in one object. */
export async function call<Name extends RouteName>(
  name: Name,
  input: Given<Name>,
  options: CallOptions = {},
): Promise<Output<Name>> {
  const response = await send(name, input, options);
  return (await (routes[name].gives ? response.text() : response.json())) as Output<Name>;
}

/** Saves what a route answers as a file. A plain link would carry no session. */
export async function download<Name extends RouteName>(
  name: Name,
  input: Given<Name>,
  filename: string,
): Promise<void> {
  const href = URL.createObjectURL(await (await send(name, input, {})).blob());
  Object.assign(document.createElement('a'), { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
