import { copyOut, queryColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { encodeRows, type RowFormat } from '#files/formats';
import type { Relation } from '#language/ddlog';
import { allOf, wordFields } from './conditions.js';
import { fieldsOf, nameOf } from './fields.js';
import type { App } from './model.js';
import { stepsTo } from './related.js';
import { columnOf, hasProbabilities, joinCondition, rowId } from './scope.js';
import { blameQuery, selectionFor, type Request, type Selection } from './selection.js';
import { inSnapshot } from './snapshot.js';
import { VERDICT_FIELD } from './verdicts.js';

/** The rows' own columns, and the searchable ones of the rows that they refer to. */
function exportQuery({ scope, conditions, likely, order }: Selection): string {
  const [self] = scope;
  const borrowed = wordFields(scope).filter(({ member }) => member.via?.many === false);
  const own = fieldsOf(self).filter(
    ({ column }) => !hasProbabilities(self) || column !== VERDICT_FIELD,
  );
  const columns = [...own, ...borrowed].map(
    (field) => `${columnOf(field.member, field.column)} AS ${quoteName(nameOf(scope, field))}`,
  );
  const joins = [...new Set(borrowed.flatMap(({ member }) => stepsTo(member)))].map(
    (step) => `LEFT JOIN ${step.table.quoted} AS ${step.alias} ON ${joinCondition(step)}`,
  );
  const rows = `
    SELECT r.*, ${rowId(self).sql} AS dd_row, ${order?.value ?? '0'} AS dd_rank
    FROM ${self.table.quoted} AS r WHERE ${allOf(conditions)} AND ${likely}`;
  // If a declared key has duplicates, a join repeats a row. DISTINCT ON keeps one copy.
  return `
    SELECT ${joins.length > 0 ? 'DISTINCT ON (dd_rank, dd_row)' : ''} ${columns.join(', ')}
    FROM (${rows}) AS r ${joins.join('\n')}
    ORDER BY dd_rank ${order?.direction ?? ''}, dd_row`;
}

/** Gives `write` every row that a search finds. Text that a spreadsheet would run is escaped. */
export function exportRows(
  db: Connection,
  app: App,
  relation: Relation,
  request: Request & { readonly format: RowFormat },
  write: (bytes: AsyncIterable<Buffer>) => Promise<void>,
): Promise<void> {
  return inSnapshot(db, async () => {
    await db.query('SET LOCAL statement_timeout = 0');
    const query = exportQuery(await selectionFor(db, app, relation, request));
    const columns = await queryColumns(db, query).catch(blameQuery);
    const options = { header: true, spreadsheetSafe: true };
    await write(encodeRows(copyOut(db, query), request.format, columns, options));
  });
}
