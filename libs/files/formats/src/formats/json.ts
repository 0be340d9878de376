import { encodeLines } from '../encode-lines.js';
import type { TextFormat } from '../file-format.js';
import { sampleWith, type Sample } from '../sources/sample.js';
import { JsonLines } from '../syntax/json-lines.js';
import { parseColumnType } from '../values/column-type.js';
import { jsonEncoder } from '../values/to-json.js';

const MOST_KEYS = 200;

function sample(head: Buffer): Sample {
  const keys: string[] = [];
  const fieldOfKey = (key: string): number => {
    if (!keys.includes(key) && keys.length < MOST_KEYS) keys.push(key);
    return keys.indexOf(key);
  };
  const inArray = /^\s*\[\s*[{\]]/.test(head.toString('latin1', 0, 100));
  const syntax = new JsonLines({ width: MOST_KEYS, fieldOfKey, inArray });
  return { ...sampleWith(syntax, head), keys, inArray };
}

/** JSON lines: an object for each row, whose keys name the columns. */
export const json = {
  kind: 'text',
  endings: ['jsonl', 'ndjson', 'json'],
  sample,
  encode: (rows, columns) => {
    const fields = columns.map(({ name, type }, index) => ({
      prefix: Buffer.from(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`),
      encode: jsonEncoder(parseColumnType(type)),
    }));
    const ending = columns.length === 0 ? '{}\n' : '}\n';
    return encodeLines(rows, { fields, null: 'null', ending });
  },
} satisfies TextFormat;
