import type { CSSProperties, ReactNode } from 'react';
import type { Passage } from '#review/results';
import { seriesColour } from '../components/index.js';
import styles from './passage-text.module.css';

interface PassageTextProps {
  readonly passage: Pick<Passage, 'text' | 'mentions'> & Partial<Pick<Passage, 'matches'>>;
  readonly large?: boolean;
}

type Range = Passage['matches'][number];

/** Cuts a range where any of the marks begins or ends. Each piece has the marks that cover it. */
function cut<Mark extends Range>(
  whole: Range,
  marks: readonly Mark[],
): (Range & { over: Mark[] })[] {
  const inside = marks
    .flatMap(({ begin, end }) => [begin, end])
    .filter((at) => at > whole.begin && at < whole.end);
  const cuts = [...new Set([whole.begin, ...inside, whole.end])].sort((a, b) => a - b);
  return cuts.slice(1).map((end, at) => {
    const begin = cuts[at];
    return { begin, end, over: marks.filter((mark) => mark.begin <= begin && mark.end >= end) };
  });
}

/** A text with its mentions in a colour for each name, and the words that were searched for marked. */
export function PassageText({
  passage: { text, mentions, matches = [] },
  large,
}: PassageTextProps): ReactNode {
  const names = [...new Set(mentions.map(({ name }) => name))];
  const words = (range: Range): ReactNode[] =>
    cut(range, matches).map(({ begin, end, over }) =>
      over.length > 0 ? (
        <b key={begin} className={styles.match}>
          {text.slice(begin, end)}
        </b>
      ) : (
        text.slice(begin, end)
      ),
    );
  return (
    <p className={styles.passage} data-large={large || undefined} dir="auto">
      {cut({ begin: 0, end: text.length }, mentions).map(({ over, ...range }) => {
        if (over.length === 0) return words(range);
        const colour = seriesColour(names.indexOf(over.at(-1)!.name));
        return (
          <mark
            key={range.begin}
            className={styles.mention}
            style={{ '--mention': colour } as CSSProperties}
            title={over.map(({ name }) => name).join(', ')}
          >
            {words(range)}
          </mark>
        );
      })}
    </p>
  );
}
