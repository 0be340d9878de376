import { columnList } from '#base/database';
import { quoteName, type Column } from '#base/sql';

// SQL for bags of rows, in which a row may occur several times. Rows are compared by a hash of
// their text, because some types, such as `json`, have no equality. The change trigger does the
// same.

/** SQL for the text of the row `r`: all of it, or these columns. */
export const rowText = (columns?: readonly Column[]): string =>
  `ROW(${columns ? columnList(columns, 'r') : 'r.*'})::text COLLATE "C"`;

/** SQL for the hash of that text. Digests and edits store it, so it must never change. */
export const rowHash = (columns?: readonly Column[]): string =>
  `hashtextextended(${rowText(columns)}, 0)`;

/** A quicker hash, since no value is quoted. Use it only to compare rows, and never store it. */
export const quickHash = (columns: readonly Column[]): string =>
  `hash_array_extended(ARRAY[${columns.map(({ name }) => `r.${quoteName(name)}::text COLLATE "C"`).join(', ')}]::text[], 0)`;

/**
 * SQL for the rows that are left when added and removed copies of a row cancel each other. `signed`
 * gives rows with a `dd_hash` and a `dd_sign` of 1 or -1: of +a +a -a -b +c -c, this leaves +a and
 * -b. Where only some copies are left, they are the first in `order`.
 */
export const uncancelled = (signed: string, order = 'dd_sign'): string => `
  WITH dd_signed AS MATERIALIZED (${signed})
  SELECT * FROM (
    SELECT dd_signed.*, dd_net, row_number() OVER (PARTITION BY dd_hash ORDER BY ${order}) AS dd_copy
    FROM dd_signed
    JOIN (SELECT dd_hash, sum(dd_sign) AS dd_net FROM dd_signed
          GROUP BY dd_hash HAVING sum(dd_sign) <> 0) AS nets USING (dd_hash)
    WHERE sign(dd_sign) = sign(dd_net)
  ) AS numbered WHERE dd_copy <= abs(dd_net)`;

/**
 * SQL that picks, for each row of `wanted`, a different row of `stock` with the same `dd_hash`, as
 * long as there is one. From the stock a a a b, for the wanted a a c, it picks a a: the first two
 * in `order`. `OFFSET 0` stops the planner from computing a hash again at each place that names it.
 */
export const matching = (stock: string, wanted: string, order = 'dd_hash'): string => `
  SELECT * FROM (
    SELECT stock.*, dd_copies, row_number() OVER (PARTITION BY dd_hash ORDER BY ${order}) AS dd_copy
    FROM (${stock} OFFSET 0) AS stock
    JOIN (SELECT dd_hash, count(*) AS dd_copies FROM (${wanted}) AS wanted GROUP BY dd_hash) AS counts
    USING (dd_hash)
  ) AS numbered WHERE dd_copy <= dd_copies`;
