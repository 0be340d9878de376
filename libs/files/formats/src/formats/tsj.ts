import { encodeLines, withHeader } from '../encode-lines.js';
import type { TextFormat } from '../file-format.js';
import { sampleWith } from '../sources/sample.js';
import { Tsj } from '../syntax/tsj.js';
import { parseColumnType } from '../values/column-type.js';
import { jsonEncoder } from '../values/to-json.js';

/** Tab-separated JSON: one JSON value in each field. */
export const tsj = {
  kind: 'text',
  endings: ['tsj'],
  sample: (head) => sampleWith(new Tsj(), head),
  encode: withHeader((rows, columns) => {
    const fields = columns.map(({ type }, index) => ({
      prefix: Buffer.from(index === 0 ? '' : '\t'),
      encode: jsonEncoder(parseColumnType(type)),
    }));
    return encodeLines(rows, { fields, null: 'null', ending: '\n' });
  }),
} satisfies TextFormat;
