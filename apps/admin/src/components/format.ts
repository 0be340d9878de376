export const formatCount = (count: number): string => count.toLocaleString('en');

/** `1 row`, `2,500 rows`. */
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export const formatPercent = (share: number, digits = 0): string =>
  `${(100 * share).toFixed(digits)}%`;

export const formatProbability = (probability: number): string => probability.toFixed(3);

/** `+0.25`, `−1.50`. */
export const signed = (value: number, digits = 2): string =>
  `${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(digits)}`;

const plain = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

/** A number of any size: `1,250.5`, `0.00125`. */
export const formatNumber = (value: number): string =>
  (Math.abs(value) < 1 ? small : plain).format(value);

/** The same where there is little room: `12,500`, `1.25M`. */
export const formatShort = (value: number): string =>
  Math.abs(value) < 100_000 ? formatNumber(value) : compact.format(value);

const times = (options: Intl.DateTimeFormatOptions): ((at: string) => string) => {
  const format = new Intl.DateTimeFormat('en', { ...options, hourCycle: 'h23' });
  return (at) => format.format(new Date(at));
};

export const formatDay = times({ dateStyle: 'medium' });
export const formatClock = times({ timeStyle: 'medium' });
export const formatMinute = times({ dateStyle: 'medium', timeStyle: 'short' });
export const formatMoment = times({ dateStyle: 'medium', timeStyle: 'long' });

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${Math.max(0, Math.round(ms))} ms`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 10) return `${(ms / 1000).toFixed(1)} s`;
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/**
 * Turns a message written to follow `error:` into a sentence. A first word such as `has_spouse` is
 * not capitalised.
 */
export const sentence = (text: string): string =>
  text
    .replace(/^[a-z](?=[a-z']*[ ,])/, (letter) => letter.toUpperCase())
    .replace(/(?<![.?!…])$/, '.');
