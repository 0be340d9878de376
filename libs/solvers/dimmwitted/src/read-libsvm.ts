import { z } from 'zod';
import { UserError } from '#base/diagnostics';
import { GrowingArray } from '#base/threads';
import { BadRowError, readBytes, readLines } from '#files/formats';
import { checkOptions } from './check-options.js';
import type { SparseMatrix } from './matrix.js';

const LARGEST_INDEX = 2 ** 31 - 1;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const FORM = 'a line is a label and then index:value pairs, as in `1 3:0.5 12:-2`';

type Entry = readonly [column: number, value: number];
type Refuse = (reason: string, hint: string) => never;

/** Text from the file, shortened and quoted for a message. */
function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

function parseNumber(text: string, what: 'label' | 'value', refuse: Refuse): number {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  if (Number.isFinite(value)) return value;
  const hint = /^[+-]?\d+,\d+$/.test(text)
    ? `write decimals with a point${what === 'label' ? ', and give a row one label' : ''}`
    : FORM;
  return refuse(`the ${what} ${quote(text)} is not a finite number`, hint);
}

function parseEntries(fields: readonly string[], firstIndex: number, refuse: Refuse): Entry[] {
  const entries: Entry[] = [];
  for (const field of fields) {
    if (field[0] === 'q' && /^qid:\d+$/.test(field)) continue;
    if (!/^\d+:/.test(field)) refuse(`${quote(field)} is not index:value`, FORM);
    const colon = field.indexOf(':');
    const index = Number(field.slice(0, colon));
    if (index < firstIndex) {
      refuse('there is an index 0', 'indices start at 1, unless you pass { zeroBased: true }');
    }
    if (index > LARGEST_INDEX) {
      refuse(`the index in ${quote(field)} is over ${LARGEST_INDEX}`, 'renumber the features');
    }
    entries.push([index - firstIndex, parseNumber(field.slice(colon + 1), 'value', refuse)]);
  }
  entries.sort(([a], [b]) => a - b);
  const repeated = entries.find(([column], at) => at > 0 && column === entries[at - 1][0]);
  if (repeated) refuse(`the index ${repeated[0] + firstIndex} comes twice`, 'keep one of them');
  return entries;
}

/**
 * Reads a file in LIBSVM's format, plain or compressed. Feature 1 becomes column 0. The label
 * becomes the last column, and is the last entry of every row, even where it is 0.
 */
export async function readLibsvm(
  path: string,
  options?: { readonly zeroBased?: boolean },
): Promise<SparseMatrix> {
  const { zeroBased } = checkOptions(options, { zeroBased: z.boolean().optional() });
  const starts = new GrowingArray(Uint32Array, (length) => new Uint32Array(length));
  const indices = new GrowingArray(Uint32Array, (length) => new Uint32Array(length));
  const values = new GrowingArray(Float64Array, (length) => new Float64Array(length));
  let features = 0;
  let line = 0;
  starts.push(0);
  for await (const text of readLines(readBytes(path), path)) {
    line++;
    const refuse: Refuse = (reason, hint) => {
      throw new BadRowError({ file: path, line, text, reason, hint });
    };
    const [first, ...fields] = text.split('#', 1)[0].trim().split(/\s+/);
    if (first === '') continue;
    const label = parseNumber(first, 'label', refuse);
    for (const [column, value] of parseEntries(fields, zeroBased ? 0 : 1, refuse)) {
      features = Math.max(features, column + 1);
      indices.push(column);
      values.push(value);
    }
    // The label's column is known only at the end of the file.
    indices.push(0);
    values.push(label);
    starts.push(values.length);
  }
  if (starts.length === 1) throw new UserError(`${path} has no rows`, { hint: FORM });
  const matrix = { starts: starts.view(), indices: indices.view(), values: values.view() };
  for (const end of matrix.starts.subarray(1)) matrix.indices[end - 1] = features;
  return { rows: starts.length - 1, columns: features + 1, ...matrix };
}
