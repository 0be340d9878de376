import { Fragment, type ComponentProps, type ReactNode } from 'react';
import styles from './layout.module.css';

type BoxProps = ComponentProps<'div'> & { readonly gap?: number };

export function Stack({ gap = 16, className = '', style, ...rest }: BoxProps): ReactNode {
  return <div className={`${styles.stack} ${className}`} style={{ gap, ...style }} {...rest} />;
}

/** Side by side, wrapping. If it is `spread`, the room that is left goes between its children. */
export function Row({
  gap = 8,
  spread,
  className = '',
  style,
  ...rest
}: BoxProps & { spread?: boolean }): ReactNode {
  return (
    <div
      className={`${styles.row} ${className}`}
      data-spread={spread || undefined}
      style={{ gap, ...style }}
      {...rest}
    />
  );
}

/** As many equal columns as fit, each at least `least` pixels wide. */
export function Columns({
  least = 420,
  gap = 16,
  ...rest
}: BoxProps & { least?: number }): ReactNode {
  const gridTemplateColumns = `repeat(auto-fit, minmax(min(${least}px, 100%), 1fr))`;
  return <div style={{ display: 'grid', gap, gridTemplateColumns }} {...rest} />;
}

/** Names and their values. One with nothing to show is left out. */
export function Details({
  items,
}: {
  items: readonly (readonly [string, ReactNode])[];
}): ReactNode {
  return (
    <dl className={styles.details}>
      {items
        .filter(([, value]) => Boolean(value) || value === 0)
        .map(([name, value]) => (
          <Fragment key={name}>
            <dt className="muted">{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}
