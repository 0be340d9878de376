import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { ScrollText } from 'lucide-react';
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import type { LogEntry, RunEvent } from '#http/api';
import { call, queryClient } from '../api/index.js';
import { Button, counted, Empty, formatClock, Loaded, type Tone } from '../components/index.js';
import styles from './run-log.module.css';
import { STATUSES } from './status.js';

const PAGE = 1000;
/** More lines than this at once would make the page slow. */
const LINES_AT_A_TIME = 500;

/** A log only grows, so each fetch asks just for the entries after the last one. */
function useLog(id: number, task: string | undefined, live: boolean): UseQueryResult<LogEntry[]> {
  const queryKey = ['getLogs', { id, task }];
  return useQuery({
    queryKey,
    refetchInterval: live && 750,
    structuralSharing: false,
    async queryFn({ signal }) {
      for (let entries = queryClient.getQueryData<LogEntry[]>(queryKey) ?? []; ;) {
        const more = await call(
          'getLogs',
          { id, task, after: entries.at(-1)?.id, limit: PAGE },
          { signal },
        );
        if (more.length > 0) entries = entries.concat(more);
        if (more.length < PAGE) return entries;
      }
    },
  });
}

function wordsOf(event: RunEvent): { text: string; tone?: Tone } {
  if (event.kind === 'logged') return { text: event.line };
  if (event.kind === 'note') return { text: event.text, tone: 'warn' };
  if (event.kind === 'started')
    return { text: `started: ${event.reasons.join('; ')}`, tone: 'neutral' };
  return { text: `${event.status}: ${event.summary}`, tone: STATUSES[event.status].tone };
}

function Lines({ entries, named }: { entries: readonly LogEntry[]; named: boolean }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const following = useRef(true);
  const [shown, setShown] = useState(LINES_AT_A_TIME);
  useLayoutEffect(() => {
    if (following.current) box.current!.scrollTop = box.current!.scrollHeight;
  }, [entries]);
  return (
    <div
      ref={box}
      className={styles.log}
      role="log"
      aria-label="Log"
      aria-live="off"
      tabIndex={0}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
        following.current = scrollHeight - scrollTop - clientHeight < 24;
      }}
    >
      {entries.length > shown && (
        <Button small onClick={() => setShown(shown * 4)}>
          Show more of {counted(entries.length - shown, 'earlier line')}
        </Button>
      )}
      {entries.slice(-shown).map(({ id, at, event }) => {
        const { text, tone } = wordsOf(event);
        return (
          <div key={id} className={styles.line}>
            <time dateTime={at}>{formatClock(at)}</time>
            {named && (
              <span className={`${styles.task} truncate`}>{'task' in event && event.task}</span>
            )}
            <samp data-tone={tone}>{text}</samp>
          </div>
        );
      })}
    </div>
  );
}

interface RunLogProps {
  readonly run: number;
  readonly task?: string;
  readonly live: boolean;
  /** Only the lines that have this text. */
  readonly filter?: string;
}

/**
 * The log of a run or of one of its tasks, with its programs' stderr. It stays scrolled to the end.
 */
export function RunLog({ run, task, live, filter = '' }: RunLogProps): ReactNode {
  const query = useLog(run, task, live);
  const { refetch } = query;
  // Fetches once more when the run ends, to get its last lines.
  useLayoutEffect(() => void refetch({ cancelRefetch: false }), [live, refetch]);
  const wanted = ({ event }: LogEntry): boolean =>
    `${'task' in event ? event.task : ''} ${wordsOf(event).text}`
      .toLowerCase()
      .includes(filter.toLowerCase());
  return (
    <Loaded query={query}>
      {(all) => {
        const entries = filter ? all.filter(wanted) : all;
        if (entries.length > 0)
          return <Lines key={`${run} ${task}`} entries={entries} named={!task} />;
        return <Empty icon={ScrollText} title={filter ? 'No line matches' : 'Nothing is logged'} />;
      }}
    </Loaded>
  );
}
