import { useEffect, useSyncExternalStore, type ReactNode } from 'react';
import { CallerContext } from '../api/access.js';
import { queryClient, useApi } from '../api/index.js';
import { readSession, watchSession } from '../api/session-store.js';
import { Failed } from '../components/index.js';
import { SignInForm } from './sign-in-form.js';
import styles from './sign-in-form.module.css';

function WithCaller({ children }: { children: ReactNode }): ReactNode {
  const { data, error, refetch } = useApi('getSession', {});
  // Signing out clears the cache, so that the next user does not see this one's data.
  useEffect(
    () => watchSession(() => void (readSession() ? refetch() : queryClient.clear())),
    [refetch],
  );
  if (data) return <CallerContext value={data}>{children}</CallerContext>;
  return <main className={styles.screen}>{error && <Failed error={error} retry={refetch} />}</main>;
}

/**
 * Shows the sign-in form until there is a session, and then its children. The URL does not change,
 * so a shared link still leads to its page.
 */
export function SignedIn({
  ticketError,
  children,
}: {
  ticketError?: Error;
  children: ReactNode;
}): ReactNode {
  const session = useSyncExternalStore(watchSession, readSession);
  return session ? <WithCaller>{children}</WithCaller> : <SignInForm ticketError={ticketError} />;
}
