import { CLOSE_BRACKET, COMMA, OPEN_BRACKET, SPACE } from '../ascii.js';
import type { ByteWriter } from '../byte-writer.js';
import { skipBounds, walkArrayLiteral, type ArraySink } from './arrays.js';
import { isJson, isNumber, type ColumnType, type Kind } from './column-type.js';
import { quoteJson, skipJsonNumber } from './json.js';
import { listToJson } from './text-lists.js';

/** Writes a value, given as the text that PostgreSQL prints for it, in another format. */
export type ValueEncoder = (bytes: Buffer, start: number, end: number, out: ByteWriter) => void;

/** JSON has no NaN or Infinity, so they go as strings. */
const encodeNumber: ValueEncoder = (bytes, start, end, out) => {
  if (end > start && skipJsonNumber(bytes, start, end) === end) out.copy(bytes, start, end);
  else quoteJson(bytes, start, end, out);
};

const TRUE_STARTS = Buffer.from('tT1');

const encodeBoolean: ValueEncoder = (bytes, start, _end, out) => {
  const first = bytes[start];
  const value = first === TRUE_STARTS[0] || first === TRUE_STARTS[1] || first === TRUE_STARTS[2];
  out.ascii(value ? 'true' : 'false');
};

const LETTER_T = 0x54;

const encodeTimestamp: ValueEncoder = (bytes, start, end, out) => {
  const first = out.length;
  quoteJson(bytes, start, end, out);
  for (let at = first; at < out.length; at++) {
    if (out.bytes[at] !== SPACE) continue;
    out.bytes[at] = LETTER_T;
    return;
  }
};

/** ISO 8601 readers want `+00:00` where PostgreSQL prints `+00`. */
const encodeZonedTimestamp: ValueEncoder = (bytes, start, end, out) => {
  const text = bytes.toString('latin1', start, end);
  out.ascii(`"${text.replace(' ', 'T').replace(/(?<=:.*[+-]\d\d)(?= BC$|$)/, ':00')}"`);
};

/** In JSON, tabs and line ends can only be space between tokens. */
const encodeJson: ValueEncoder = (bytes, start, end, out) => {
  const target = out.reserve(end - start);
  let length = out.length;
  for (let at = start; at < end; at++) target[length++] = Math.max(bytes[at], SPACE);
  out.length = length;
};

function scalarEncoder(kind: Kind): ValueEncoder {
  if (isNumber(kind)) return encodeNumber;
  if (isJson(kind)) return encodeJson;
  if (kind === 'boolean') return encodeBoolean;
  if (kind === 'timestamp') return encodeTimestamp;
  return kind === 'timestamptz' ? encodeZonedTimestamp : quoteJson;
}

class JsonArray implements ArraySink {
  constructor(
    private readonly encodeElement: ValueEncoder,
    private readonly out: ByteWriter,
  ) {}

  open(): void {
    this.out.byte(OPEN_BRACKET);
  }

  close(): void {
    this.out.byte(CLOSE_BRACKET);
  }

  comma(): void {
    this.out.byte(COMMA);
  }

  null(): void {
    this.out.ascii('null');
  }

  element(bytes: Buffer, start: number, end: number): void {
    this.encodeElement(bytes, start, end, this.out);
  }
}

/** Writes values of a type as PostgreSQL's `to_json` does, on one line. */
export function jsonEncoder({ kind, dimensions }: ColumnType): ValueEncoder {
  const encodeScalar = scalarEncoder(kind);
  if (dimensions === 0) return encodeScalar;
  return (bytes, start, end, out) => {
    if (encodeScalar === quoteJson && listToJson(bytes, start, end, out)) return;
    walkArrayLiteral(bytes, skipBounds(bytes, start, end), end, new JsonArray(encodeScalar, out));
  };
}
