import { printable } from '#base/diagnostics';
import type { Passage } from '#review/results';

export const oneLine = (text: string): string => printable(text.replace(/\s+/g, ' '));

/** A passage on one line, with its mentions in [brackets]. */
export function bracketed({ text, mentions }: Passage): string {
  const marks = mentions
    .flatMap(({ begin, end }) => [
      { at: begin, mark: '[' },
      { at: end, mark: ']' },
    ])
    .sort((a, b) => b.at - a.at || (a.mark < b.mark ? -1 : 1));
  return oneLine(
    marks.reduce((done, { at, mark }) => done.slice(0, at) + mark + done.slice(at), text),
  );
}
