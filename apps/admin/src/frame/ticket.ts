import { call } from '../api/index.js';
import { writeSession } from '../api/session-store.js';

const ticketInUrl = (): string | undefined => /^#ticket=([\w-]+)$/.exec(location.hash)?.[1];

/** Trades a token or a ticket for a session. The browser keeps only that. */
export async function signIn(token: string): Promise<void> {
  writeSession((await call('signIn', {}, { token })).session);
}

/**
 * Signs in with the ticket that `deepdive ui` put in the URL, and removes it from there. Returns
 * the error if that fails.
 */
export async function redeemTicket(): Promise<Error | undefined> {
  // If only the hash of the open page changes, the browser does not reload by itself.
  addEventListener('hashchange', () => ticketInUrl() && location.reload());
  const ticket = ticketInUrl();
  if (!ticket) return undefined;
  history.replaceState(null, '', location.pathname + location.search);
  return signIn(ticket).then(
    () => undefined,
    (error: Error) => error,
  );
}
