import type { Shape } from '../columns.js';
import { parseJson, printJson } from '../exact-json.js';
import type { Protocol } from './protocol.js';

/** PostgreSQL's COPY text format. */
export const tsv: Protocol = {
  split: (line) => line.split('\t'),
  parse(field, shape) {
    if (field === '\\N') return null;
    const text = field.replace(/\\(.)/gs, (_escape, code: string) => CONTROLS[code] ?? code);
    return shape.element ? parseArray(text, shape) : parseScalar(text, shape);
  },
  print(value, shape) {
    if (value === null) return '\\N';
    return printText(value, shape).replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]);
  },
  join: (fields) => fields.join('\t'),
};

const CONTROLS: Readonly<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  '\t': '\\t',
  '\n': '\\n',
  '\r': '\\r',
};
const ARRAY_TOKEN = /"([^"\\]*(?:\\.[^"\\]*)*)"|[{}]|[^{},"]+/gs;

/** Text that does not parse is returned as it is, so that `conform` rejects it with a message. */
function parseScalar(text: string, { scalar }: Shape): unknown {
  switch (scalar) {
    case 'int':
    case 'bigint':
      return /^-?\d+$/.test(text) ? (text.length < 16 ? Number(text) : parseJson(text)) : text;
    case 'float':
      return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
    case 'boolean':
      return /^(?:t|true|f|false)$/.test(text) ? text[0] === 't' : text;
    case 'json':
      return parseJson(text);
    case 'timestamp':
      // ISO 8601, as in the JSON protocols.
      return text.replace(/(?<=\d) (?=\d)/, 'T').replace(/(?<=:\d\d(?:\.\d+)?[+-]\d\d)$/, ':00');
    default:
      return text;
  }
}

function parseArray(text: string, shape: Shape): unknown {
  const literal = text.replace(/^(?:\[-?\d+:-?\d+\])+=/, '');
  if (!literal.startsWith('{') || !literal.endsWith('}')) return text;
  const open: unknown[][] = [[]];
  for (const [token, quoted] of literal.matchAll(ARRAY_TOKEN)) {
    let item: unknown;
    if (token === '{') open.push([]);
    else if (token === '}') item = open.pop();
    else if (quoted !== undefined) item = parseScalar(quoted.replace(/\\(.)/gs, '$1'), shape);
    else item = token === 'NULL' ? null : parseScalar(token, shape);
    if (item !== undefined) open.at(-1)?.push(item);
  }
  return open.length === 1 && open[0].length === 1 ? open[0][0] : text;
}

function printText(value: unknown, { scalar, element }: Shape): string {
  if (element) return `{${(value as unknown[]).map((item) => printItem(item, element)).join(',')}}`;
  if (scalar === 'json') return printJson(value);
  if (scalar === 'boolean') return value ? 't' : 'f';
  return Object.is(value, -0) && scalar === 'float' ? '-0' : String(value);
}

function printItem(item: unknown, shape: Shape): string {
  if (item === null) return 'NULL';
  const text = printText(item, shape);
  const isPlain = shape.element !== undefined || /^(?!null$)[\w.+-]+$/i.test(text);
  return isPlain ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}
