import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { Button } from './button.js';
import { formatCount } from './format.js';
import styles from './pager.module.css';

interface PagerProps {
  /** From 1. */
  readonly page: number;
  readonly size: number;
  readonly total: number;
  /** Whether `total` is only a guess, so that there may be more. */
  readonly more?: boolean;
  readonly onChange: (page: number) => void;
}

/** The foot of a `section`, such as a card, that lists a page of something. */
export function Pager({ page, size, total, more, onChange }: PagerProps): ReactNode {
  const [first, last] = [(page - 1) * size + 1, Math.min(total, page * size)];
  if (total <= size || first > total) return null;
  const turn = (by: number) => (event: MouseEvent<HTMLElement>) => {
    event.currentTarget.closest('section')?.scrollIntoView();
    onChange(page + by);
  };
  return (
    <nav className={styles.pager} aria-label="Pages">
      <span className="muted small numeric">
        {formatCount(first)}–{formatCount(last)} {!more && `of ${formatCount(total)}`}
      </span>
      <Button
        small
        icon={ChevronLeft}
        label="Previous page"
        disabled={page === 1}
        onClick={turn(-1)}
      />
      <Button
        small
        icon={ChevronRight}
        label="Next page"
        disabled={last === total && !more}
        onClick={turn(1)}
      />
    </nav>
  );
}
