import { Fragment, type CSSProperties, type MouseEvent, type ReactNode } from 'react';
import { seriesColour } from '../../components/index.js';
import styles from './words.module.css';

export interface Highlight {
  readonly words: readonly number[];
  readonly colour: string | null;
}

interface WordsProps {
  readonly words: readonly string[];
  readonly highlights: readonly Highlight[];
  readonly selected?: readonly number[];
  /** A word was pressed; `extend` if with Shift, or by dragging on to it. */
  readonly onPick?: (word: number, extend: boolean) => void;
}

/** A text word by word. Of the highlights on a word, the first that has a colour shows. */
export function Words({ words, highlights, selected = [], onPick }: WordsProps): ReactNode {
  const pick = (event: MouseEvent, extend: boolean): void => {
    const at = (event.target as HTMLElement).dataset.word;
    if (at === undefined || event.buttons !== 1) return;
    onPick?.(Number(at), extend);
  };
  return (
    <p
      className={styles.words}
      data-pickable={onPick && true}
      onMouseDown={(event) => pick(event, event.shiftKey)}
      onMouseOver={(event) => pick(event, true)}
    >
      {words.map((word, at) => {
        const lit = highlights.filter((each) => each.words.includes(at));
        const colour =
          lit.find((each) => each.colour)?.colour ?? seriesColour(highlights.indexOf(lit[0]));
        const Tag = lit.length > 0 ? 'mark' : 'span';
        return (
          <Fragment key={at}>
            <Tag
              data-word={at}
              data-selected={selected.includes(at) || undefined}
              style={lit.length > 0 ? ({ '--colour': colour } as CSSProperties) : undefined}
            >
              {word}
            </Tag>{' '}
          </Fragment>
        );
      })}
    </p>
  );
}
