import { useEffect, useState, type ReactNode } from 'react';
import { formatDay, formatMoment } from './format.js';

/** The current time, updated every `everyMs`. With `false` it is not updated. */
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

function describe(at: string, now: number): string {
  const minutes = (Date.parse(at) - now) / 60_000;
  const distance = Math.abs(minutes);
  if (distance < 1) return minutes > 0.2 ? 'within a minute' : 'just now';
  if (distance < 59.5) return relative.format(Math.round(minutes), 'minute');
  if (distance < 36 * 60) return relative.format(Math.round(minutes / 60), 'hour');
  if (distance < 10 * 1440) return relative.format(Math.round(minutes / 1440), 'day');
  return formatDay(at);
}

/** `5 minutes ago`, with the exact time as a tooltip. */
export function Time({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={formatMoment(at)} className="numeric">
      {describe(at, useNow(10_000))}
    </time>
  );
}
