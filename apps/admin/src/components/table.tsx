import { ArrowDown, ArrowUp } from 'lucide-react';
import { useState, type MouseEvent, type ReactNode } from 'react';
import styles from './table.module.css';

export interface Column<Item> {
  /** Unique in its table. */
  readonly header: string;
  readonly cell: (item: Item) => ReactNode;
  /** Right-aligned, with digits of one width. */
  readonly numeric?: boolean;
  readonly width?: number | string;
  /** For a column of buttons, whose header only a screen reader needs. */
  readonly hideHeader?: boolean;
  /** Lets a click on its header sort the rows that the table has. */
  readonly sortBy?: (item: Item) => string | number;
}

interface TableProps<Item> {
  readonly label: string;
  readonly columns: readonly Column<Item>[];
  readonly rows: readonly Item[];
  readonly rowKey?: (item: Item) => string | number;
  /** A click anywhere in a row follows its first link. */
  readonly linked?: boolean;
  /** What stands in for a table with no rows. */
  readonly empty?: ReactNode;
}

function followFirstLink({ target, currentTarget }: MouseEvent<HTMLElement>): void {
  const taken =
    (target as Element).closest('a, button, input, dialog') ?? getSelection()?.toString();
  if (!taken) currentTarget.querySelector('a')?.click();
}

export function Table<Item>({
  label,
  columns,
  rows,
  rowKey,
  linked,
  empty,
}: TableProps<Item>): ReactNode {
  const [order, setOrder] = useState<{ header: string; sign: number }>();
  if (rows.length === 0 && empty) return empty;
  const key = columns.find(({ header }) => header === order?.header)?.sortBy;
  const sign = order?.sign ?? 1;
  const sorted = key
    ? rows.toSorted((a, b) => sign * (Number(key(a) > key(b)) - Number(key(a) < key(b))))
    : rows;
  const headerOf = ({ header, numeric, width, hideHeader, sortBy }: Column<Item>): ReactNode => {
    const isSorted = header === order?.header;
    const direction = sign > 0 ? 'ascending' : 'descending';
    return (
      <th
        key={header}
        scope="col"
        style={{ width }}
        data-numeric={numeric || undefined}
        aria-sort={isSorted ? direction : undefined}
      >
        {sortBy ? (
          <button
            type="button"
            onClick={() => setOrder({ header, sign: isSorted ? -sign : numeric ? -1 : 1 })}
          >
            {header}
            {isSorted && (sign > 0 ? <ArrowUp /> : <ArrowDown />)}
          </button>
        ) : (
          <span className={hideHeader ? 'visually-hidden' : undefined}>{header}</span>
        )}
      </th>
    );
  };
  return (
    <div className={styles.scroller} tabIndex={0} role="group" aria-label={label}>
      <table className={styles.table} aria-label={label} data-linked={linked || undefined}>
        <thead>
          <tr>{columns.map(headerOf)}</tr>
        </thead>
        <tbody>
          {sorted.map((item, index) => (
            <tr key={rowKey?.(item) ?? index} onClick={linked ? followFirstLink : undefined}>
              {columns.map(({ header, cell, numeric }) => (
                <td key={header} data-numeric={numeric || undefined}>
                  {cell(item)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
