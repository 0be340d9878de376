export const formatCount = (count: number): string => count.toLocaleString('en');

/** `1 row`, `2,500 rows`. */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : plural}`;

export const formatPercent = (share: number, digits = 0): string =>
  `${(100 * share).toFixed(digits)}%`;

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${Math.max(0, Math.round(ms))} ms`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 10) return `${(ms / 1000).toFixed(1)} s`;
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The controller's messages are written to follow `error:`. A name at the start stays as it is. */
export const sentence = (text: string): string =>
  text
    .replace(/^[a-z](?=[a-z']*[ ,])/, (letter) => letter.toUpperCase())
    .replace(/(?<![.?!…])$/, '.');
