import type { ReactNode } from 'react';
import styles from './card.module.css';

interface CardProps {
  readonly title?: ReactNode;
  readonly description?: ReactNode;
  readonly actions?: ReactNode;
  /** No padding, for a table or a list that reaches the edges. */
  readonly flush?: boolean;
  readonly className?: string;
  readonly children: ReactNode;
}

export function Card({
  title,
  description,
  actions,
  flush,
  className = '',
  children,
}: CardProps): ReactNode {
  return (
    <section className={`card ${className}`}>
      {(title ?? actions) && (
        <header className={styles.header}>
          <div className={styles.heading}>
            {title && <h2>{title}</h2>}
            {description && <p className="muted small">{description}</p>}
          </div>
          {actions}
        </header>
      )}
      <div className={flush ? styles.flush : styles.body}>{children}</div>
    </section>
  );
}

interface StatProps {
  readonly label: string;
  readonly value: ReactNode;
  readonly note?: ReactNode;
}

/** One figure that matters, in a card of its own. */
export function Stat({ label, value, note }: StatProps): ReactNode {
  return (
    <dl className={`card ${styles.stat}`}>
      <dt className="muted small">{label}</dt>
      <dd className="figure">{value}</dd>
      {note && <dd className="muted small">{note}</dd>}
    </dl>
  );
}
