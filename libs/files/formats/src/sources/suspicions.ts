import { excerpt } from '../bad-row.js';
import type { Arrangement, Wanted } from './arrange.js';

/** Points out rows that are valid, and so are loaded, but that a spreadsheet may have added. */
export function noteSuspicions({ syntax, rows, header }: Arrangement, { note }: Wanted): void {
  if (syntax.hasKeys || rows.length < 2) return;
  const filled = rows.map(({ fields }) => fields.filter((field) => field.trim()).length);
  if (!header && filled[0] === 1 && filled.slice(1).every((count) => count > 1)) {
    note(
      'title',
      `the first row, ${excerpt(rows[0].fields[0])}, looks like a title, and is loaded`,
    );
  }
  if (/^\s*(grand )?totals?:?\s*$/i.test(rows.at(-1)!.fields[0])) {
    note('total', `line ${rows.at(-1)!.nextLine - 1} looks like a total, and is loaded`);
  }
}
