import type { UseQueryResult } from '@tanstack/react-query';
import {
  CircleAlert,
  CircleCheck,
  Inbox,
  Info,
  RotateCw,
  TriangleAlert,
  type LucideIcon,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Tone } from './badge.js';
import { Button } from './button.js';
import { Code } from './code.js';
import { sentence } from './format.js';
import styles from './states.module.css';

interface EmptyProps {
  readonly title: string;
  readonly icon?: LucideIcon;
  /** Text that tells the user how to get something to show here. */
  readonly children?: ReactNode;
  readonly action?: ReactNode;
}

export function Empty({ title, icon: Icon = Inbox, children, action }: EmptyProps): ReactNode {
  return (
    <div className={styles.state} data-tone="neutral">
      <span className={styles.emblem}>
        <Icon />
      </span>
      <p className={styles.title}>{title}</p>
      {children && <div className={styles.words}>{children}</div>}
      {action && <div className={styles.action}>{action}</div>}
    </div>
  );
}

/** In a cell that has no value. */
export const Nothing = (): ReactNode => <span className="muted">–</span>;

export function Loading({ lines = 4 }: { lines?: number }): ReactNode {
  return (
    <div className={styles.loading} role="status" aria-label="Loading">
      {Array.from({ length: lines }, (_, line) => (
        <span key={line} />
      ))}
    </div>
  );
}

const ICONS: Partial<Record<Tone, LucideIcon>> = {
  good: CircleCheck,
  warn: TriangleAlert,
  bad: CircleAlert,
};

interface NoticeProps {
  readonly tone?: Tone;
  readonly action?: ReactNode;
  readonly children: ReactNode;
}

export function Notice({ tone = 'accent', action, children }: NoticeProps): ReactNode {
  const Icon = ICONS[tone] ?? Info;
  return (
    <div className={styles.notice} data-tone={tone} role={tone === 'bad' ? 'alert' : undefined}>
      <Icon />
      <div>{children}</div>
      {action}
    </div>
  );
}

/** Messages put commands between backticks. */
const withCode = (text: string): ReactNode[] =>
  text
    .split(/`([^`]+)`/)
    .map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece));

interface FailedProps {
  readonly error: Error & { readonly hint?: string };
  readonly retry?: () => unknown;
  /** Show a small notice, as in a form, instead of a block that replaces the content. */
  readonly inline?: boolean;
}

export function Failed({ error: { message, hint }, retry, inline }: FailedProps): ReactNode {
  // A compiler's report has several lines, which must stay aligned.
  const report = message.includes('\n') && <Code>{message}</Code>;
  const advice = hint && withCode(sentence(hint));
  if (inline)
    return (
      <Notice tone="bad">
        {report || withCode(sentence(message))} {advice}
      </Notice>
    );
  return (
    <div className={styles.state} data-tone="bad" role="alert">
      <span className={styles.emblem}>
        <CircleAlert />
      </span>
      <p className={styles.title}>
        {report ? 'There is something to mend.' : withCode(sentence(message))}
      </p>
      {report && <div className={styles.report}>{report}</div>}
      {advice && <p className={styles.words}>{advice}</p>}
      {retry && (
        <div className={styles.action}>
          <Button icon={RotateCw} onClick={() => void retry()}>
            Try again
          </Button>
        </div>
      )}
    </div>
  );
}

interface LoadedProps<Data> {
  readonly query: UseQueryResult<Data>;
  readonly lines?: number;
  readonly children: (data: Data) => ReactNode;
}

/**
 * Renders a query's data, or its loading or error state. If the controller is unreachable, the last
 * data stays on screen.
 */
export function Loaded<Data>({ query, lines, children }: LoadedProps<Data>): ReactNode {
  const { data, refetch, errorUpdateCount } = query;
  // React Query clears the error of a query with no data on each refetch. Keeping the last one
  // avoids a flicker.
  const [lastError, setLastError] = useState(query.error);
  if (query.error && query.error !== lastError) setLastError(query.error);
  const error = query.error ?? (data === undefined && errorUpdateCount > 0 ? lastError : null);
  const unreached = error && 'status' in error && error.status === 0;
  if (data !== undefined && (!error || unreached)) return children(data);
  return error ? <Failed error={error} retry={refetch} /> : <Loading lines={lines} />;
}
