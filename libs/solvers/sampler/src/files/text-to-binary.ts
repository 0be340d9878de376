import { counted, UserError } from '#base/diagnostics';
import { FACTOR_FUNCTIONS, isFunctionId } from '../factor-functions.js';
import { FormatError } from './records.js';
import { writeLines } from './write-lines.js';

export const TEXT_KINDS = ['variable', 'weight', 'factor', 'domain'] as const;

export interface Conversion {
  readonly kind: (typeof TEXT_KINDS)[number];
  readonly input: string;
  readonly output: string;
  /** The file to write the number of records to; for factors, the number of edges. */
  readonly countOutput: string;
  /** For factors: the function's id, the arity, and the value for which each atom holds. */
  readonly shape: readonly string[];
}

function whole(text: string, what: string, most = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new FormatError(
    `${what} must be a whole number from 0 to ${most}, not "${text.slice(0, 40)}"`,
  );
}

function real(text: string, what: string): number {
  if (/^[-+.\de]+$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new FormatError(`${what} must be a finite number, not "${text.slice(0, 40)}"`);
}

function list(text: string, count: number): string[] {
  const items = /^\{(.*)\}$/.exec(text)?.[1].split(',');
  if (items?.length === count) return items;
  throw new FormatError(
    `"${text.slice(0, 40)}" is not a list of ${counted(count, 'number')} in { }`,
  );
}

function expectFields(fields: readonly string[], count: number, names: string): void {
  if (fields.length === count) return;
  throw new FormatError(`the line has ${counted(fields.length, 'field')}, not ${count}: ${names}`);
}

class BigEndianBytes {
  private bytes = Buffer.alloc(1 << 16);
  private length = 0;

  unsigned(number: number, size: 1 | 2 | 4): this {
    this.length = this.room().writeUIntBE(number, this.length, size);
    return this;
  }

  whole(number: number): this {
    return this.unsigned(Math.floor(number / 2 ** 32), 4).unsigned(number >>> 0, 4);
  }

  real(number: number): this {
    this.length = this.room().writeDoubleBE(number, this.length);
    return this;
  }

  take(): Buffer {
    const taken = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  private room(): Buffer {
    if (this.length + 8 > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * this.length);
    return this.bytes;
  }
}

/** Writes a line's record, and returns what it adds to the count. */
type Encoder = (fields: readonly string[], out: BigEndianBytes) => number;

const encodeWeight: Encoder = (fields, out) => {
  expectFields(fields, 3, 'id, is fixed, value');
  out.whole(whole(fields[0], 'an id')).unsigned(whole(fields[1], '"is fixed"', 1), 1);
  out.real(real(fields[2], 'a weight'));
  return 1;
};

const encodeVariable: Encoder = (fields, out) => {
  expectFields(fields, 5, 'id, role, value, type, cardinality');
  out.whole(whole(fields[0], 'an id')).unsigned(whole(fields[1], 'a role', 2), 1);
  out.whole(whole(fields[2], 'a value')).unsigned(whole(fields[3], 'a type', 1), 2);
  out.whole(whole(fields[4], 'a cardinality'));
  return 1;
};

const encodeDomain: Encoder = (fields, out) => {
  // `dw bin2text` leaves the truthinesses out.
  if (fields.length !== 3) expectFields(fields, 4, 'id, cardinality, {values}, {truthinesses}');
  const count = whole(fields[1], 'a cardinality');
  const shares = fields.length === 4 ? list(fields[3], count) : [];
  out.whole(whole(fields[0], 'an id')).whole(count);
  list(fields[2], count).forEach((value, i) => {
    const share = shares[i] === undefined || shares[i] === 'NULL' ? '0' : shares[i];
    out.whole(whole(value, 'a value')).real(real(share, 'a truthiness'));
  });
  return 1;
};

function factorEncoder(shape: readonly string[]): Encoder {
  const [fn, arity, ...equals] = shape.map((word) => (/^\d+$/.test(word) ? Number(word) : NaN));
  const categorical = fn === FACTOR_FUNCTIONS['and-categorical'];
  const complete = categorical || (equals.length >= arity && equals.every(Number.isSafeInteger));
  if (!isFunctionId(fn) || !(arity > 0) || !complete) {
    throw new UserError('factors need a function, an arity, and a value for each variable', {
      hint: `add \`0 2 1 0\` for "a implies not b"; the functions are ${Object.values(FACTOR_FUNCTIONS).join(', ')}`,
    });
  }
  const last = categorical ? 2 * arity : arity;
  const names = `${counted(arity, 'variable')}, ${categorical ? 'their values, ' : ''}weight, feature value`;
  return (fields, out) => {
    expectFields(fields, last + 2, names);
    out.unsigned(fn, 2).whole(arity);
    for (let i = 0; i < arity; i++) {
      out.whole(whole(fields[i], 'a variable'));
      out.whole(categorical ? whole(fields[arity + i], 'a value') : equals[i]);
    }
    out.whole(whole(fields[last], 'a weight id')).real(real(fields[last + 1], 'a feature value'));
    return arity;
  };
}

function encoderOf({ kind, shape }: Conversion): Encoder {
  if (kind === 'factor') return factorEncoder(shape);
  if (shape.length > 0) throw new UserError(`only factors take "${shape.join(' ')}"`);
  return { weight: encodeWeight, variable: encodeVariable, domain: encodeDomain }[kind];
}

/** `dw text2bin`. */
export async function textToBinary(conversion: Conversion): Promise<void> {
  const { input, output, countOutput } = conversion;
  const encode = encoderOf(conversion);
  const { readBytes, wholeRows, writeSink } = await import('#files/formats');
  let count = 0;
  async function* records(): AsyncGenerator<Buffer> {
    const out = new BigEndianBytes();
    let number = 0;
    for await (const block of wholeRows(readBytes(input))) {
      for (const line of block.toString('utf8', 0, block.length - 1).split('\n')) {
        number++;
        const text = line.trim();
        try {
          if (text) count += encode(text.split(/\s+/), out);
        } catch (error) {
          throw error instanceof FormatError
            ? new UserError(`${input}:${number}: ${error.message}`)
            : error;
        }
      }
      yield out.take();
    }
  }
  await writeSink(output, records());
  // It may be a socket, which cannot be opened by its path.
  if (countOutput === '/dev/stderr') process.stderr.write(`${count}\n`);
  else await writeLines(countOutput, 1, (_, out) => out.whole(count, '\n'));
}
