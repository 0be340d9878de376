// The session is sent in a header, and never in a cookie: so a request that another site starts
// carries none, and neither does one to another port of this host.

const KEY = 'deepdive.session';
const listeners = new Set<() => void>();

export const readSession = (): string | null => localStorage.getItem(KEY);

export function writeSession(session: string | null): void {
  if (session) localStorage.setItem(KEY, session);
  else localStorage.removeItem(KEY);
  for (const listener of listeners) listener();
}

/** Calls `listener` on each sign-in and sign-out, those in other tabs too. */
export function watchSession(listener: () => void): () => void {
  listeners.add(listener);
  addEventListener('storage', listener);
  return () => {
    listeners.delete(listener);
    removeEventListener('storage', listener);
  };
}
