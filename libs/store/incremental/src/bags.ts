import { columnList } from '#base/database';
import { quoteName, type Column } from '#base/sql';

// Rows are compared by their text, because `json` has no equality. The trigger does the same.

/** SQL for the text of the row `r`: all of it, or these columns. */
export const rowText = (columns?: readonly Column[]): string =>
  `ROW(${columns ? columnList(columns, 'r') : 'r.*'})::text COLLATE "C"`;

export const rowHash = (columns?: readonly Column[]): string =>
  `hashtextextended(${rowText(columns)}, 0)`;

/** A hash that is quicker to work out, since no value is quoted. It is never stored. */
export const passingHash = (columns: readonly Column[]): string =>
  `hash_array_extended(ARRAY[${columns.map(({ name }) => `r.${quoteName(name)}::text COLLATE "C"`).join(', ')}]::text[], 0)`;

/**
 * Of rows with a `dd_hash` and a `dd_sign` of 1 or -1, those that no row of the opposite sign
 * cancels. Where there is a choice, the first in `order` are left.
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
 * Of `stock`'s rows, one for each of `wanted`'s with the same `dd_hash`, as far as there are any.
 * The offset keeps the planner from working out a hash anew wherever it is named.
 */
export const matching = (stock: string, wanted: string, order = 'dd_hash'): string => `
  SELECT * FROM (
    SELECT stock.*, dd_copies, row_number() OVER (PARTITION BY dd_hash ORDER BY ${order}) AS dd_copy
    FROM (${stock} OFFSET 0) AS stock
    JOIN (SELECT dd_hash, count(*) AS dd_copies FROM (${wanted}) AS wanted GROUP BY dd_hash) AS counts
    USING (dd_hash)
  ) AS numbered WHERE dd_copy <= dd_copies`;
