import type { Conventions } from '../values/check.js';
import { isDate, isInteger, isNumber, parseColumnType, type Kind } from '../values/column-type.js';
import { dateOrderOf } from '../values/dates.js';
import { decimalMarkOf } from '../values/numbers.js';
import type { Arrangement, Wanted } from './arrange.js';

/** The decimal mark and the order of dates: as given, or as the first rows agree on them. */
export function findConventions({ layout, rows }: Arrangement, wanted: Wanted): Conventions {
  const { columns, options, note } = wanted;
  const types = columns.map(({ type }) => parseColumnType(type));
  function agreed<T>(
    applies: (kind: Kind) => boolean,
    read: (text: string, kind: Kind) => T | undefined,
  ): T | undefined {
    const found = new Set<T | undefined>();
    for (const [column, { kind, dimensions }] of types.entries()) {
      if (dimensions > 0 || !applies(kind)) continue;
      for (const { fields } of rows) found.add(read(fields[layout.fields[column]] ?? '', kind));
    }
    found.delete(undefined);
    return found.size === 1 ? [...found][0] : undefined;
  }
  return {
    informal: true,
    decimal:
      options.decimal ?? agreed(isNumber, (text, kind) => decimalMarkOf(text, isInteger(kind))),
    // 31/01/24 could also be 24 January 2031, so only dates with a full year count.
    dateOrder:
      options.dateOrder ??
      agreed(isDate, (text) => (/\d{4}/.test(text) ? dateOrderOf(text) : undefined)),
    note,
  };
}
