import { CR, LF, TAB } from '../ascii.js';
import { wholeRows } from '../copy-text.js';
import { withHeader, withoutFormulas } from '../encode-lines.js';
import type { TextFormat } from '../file-format.js';
import { delimiterByte, sampleWith, type Sample, type SampleOptions } from '../sources/sample.js';
import { Tsv } from '../syntax/tsv.js';

const AS_CSV = { key: 'format', values: ['csv'] } as const;

function sample(head: Buffer, { delimiter, note }: SampleOptions): Sample {
  const syntax = new Tsv({
    delimiter: delimiter === undefined ? TAB : delimiterByte(delimiter),
    crEndsLines: head.includes(CR) && !head.subarray(0, -1).includes(LF),
    onNeedlessEscape: (escape) =>
      note('escape', `TSV drops the backslash of ${escape}`, {
        parts: ['write \\\\ to keep one, or ', AS_CSV],
        withoutSettings: 'write \\\\ to keep one',
      }),
  });
  if (/^"[^\t\n]*"\t"/.test(head.toString('latin1', 0, 1000))) {
    note('quotes', 'TSV keeps quotes as text', {
      parts: ['to remove them, ', AS_CSV],
      withoutSettings: "to remove them, end the file's name in .csv",
    });
  }
  return sampleWith(syntax, head);
}

/** PostgreSQL's text format. COPY prints just this, so rows are written as they come. */
export const tsv = {
  kind: 'text',
  endings: ['tsv'],
  sample,
  encode: withHeader((rows, columns, { spreadsheetSafe }) =>
    wholeRows(spreadsheetSafe ? withoutFormulas(rows, columns) : rows),
  ),
} satisfies TextFormat;
