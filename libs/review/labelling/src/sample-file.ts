import { Readable } from 'node:stream';
import { encodeRows, joinRow, type RowFormat } from '#files/formats';
import type { Relation } from '#language/ddlog';
import { fieldColumn } from './label.js';
import type { Item } from './samples.js';

/**
 * A sample as a file for someone to fill in: the key's columns, the fact's mentions and text, and
 * an empty `label`. It has no probabilities, which would sway whoever judges.
 */
export function sampleFile(
  relation: Relation,
  items: readonly Item[],
  format: RowFormat,
): AsyncIterable<Buffer> {
  const keys = relation.columns.map(({ name }) => name);
  const names = [...keys, ...['fact', 'text', 'label'].map((field) => fieldColumn(field, keys))];
  // TSV would write a null as \N, which is not an empty cell to type in.
  const empty = format === 'tsv' ? '' : null;
  const rows = items.map(({ key, parts }) => {
    const texts = (kind: 'text' | 'passage'): string | null =>
      parts.flatMap((part) => (part.kind === kind ? part.text : [])).join(' … ') || empty;
    const cells = [...keys.map((name) => key[name]), texts('text'), texts('passage'), empty];
    return Buffer.from(joinRow(cells));
  });
  const columns = names.map((name) => ({ name, type: 'text' }));
  return encodeRows(Readable.from(rows), format, columns, { header: true, spreadsheetSafe: true });
}
