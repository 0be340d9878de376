import { quoteWord } from '#functions/udf';
import type { Renames } from './guess-renames.js';

/** The command that moves labels, as a user can paste it into a shell. */
export function moveCommand(from: string, to: string, renames: Renames = new Map()): string {
  const pairs = [...renames].map(([old, now]) => `${quoteWord(old)}=${now && quoteWord(now)}`);
  return ['deepdive labels move', quoteWord(from), quoteWord(to), ...pairs].join(' ');
}
