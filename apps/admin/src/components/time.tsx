import { useEffect, useState, type ReactNode } from 'react';

/** The present moment, anew every so often. With `false` it stands still. */
export function useNow(everyMs: number | false): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    if (!everyMs) return;
    const timer = setInterval(() => setNow(Date.now()), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return now;
}

const relative = new Intl.RelativeTimeFormat('en');
const exact = new Intl.DateTimeFormat('en', {
  dateStyle: 'medium',
  timeStyle: 'long',
  hourCycle: 'h23',
});
const day = new Intl.DateTimeFormat('en', { dateStyle: 'medium' });

function describe(moment: Date, now: number): string {
  const minutes = (moment.getTime() - now) / 60_000;
  const distance = Math.abs(minutes);
  if (distance < 1) return minutes > 0.2 ? 'within a minute' : 'just now';
  if (distance < 59.5) return relative.format(Math.round(minutes), 'minute');
  if (distance < 36 * 60) return relative.format(Math.round(minutes / 60), 'hour');
  if (distance < 10 * 1440) return relative.format(Math.round(minutes / 1440), 'day');
  return day.format(moment);
}

/** `5 minutes ago`, with the exact time for a pointer that rests on it. */
export function Time({ at }: { at: string }): ReactNode {
  const moment = new Date(at);
  return (
    <time dateTime={at} title={exact.format(moment)} className="numeric">
      {describe(moment, useNow(10_000))}
    </time>
  );
}
