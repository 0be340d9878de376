import { call } from '../api/index.js';
import { writeSession } from '../api/session-store.js';

const ticketInUrl = (): string | undefined => /^#ticket=([\w-]+)$/.exec(location.hash)?.[1];

/** Trades a token or a ticket for a session. The browser keeps only that. */
export async function signIn(token: string): Promise<void> {
  writeSession((await call('signIn', {}, { token })).session);
}

/** Signs in with the ticket that `deepdive ui` put in the link, and takes it out. Returns why it could not. */
export async function redeemTicket(): Promise<Error | undefined> {
  // A link to the page that is already open loads nothing by itself.
  addEventListener('hashchange', () => ticketInUrl() && location.reload());
  const ticket = ticketInUrl();
  if (!ticket) return undefined;
  history.replaceState(null, '', location.pathname + location.search);
  return signIn(ticket).then(
    () => undefined,
    (error: Error) => error,
  );
}
