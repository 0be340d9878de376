import type { Column } from './columns.js';
import { json, tsj } from './protocols/json.js';
import type { Protocol } from './protocols/protocol.js';
import { tsv } from './protocols/tsv.js';
import { conform, show } from './values.js';

export type Row = Record<string, unknown>;

const PROTOCOLS: Readonly<Record<string, Protocol | undefined>> = { tsj, tsv, json };

/** Turns lines into typed rows and back, in the protocol that the runner chose. */
export class RowCodec {
  private readonly protocol: Protocol;
  private readonly outputNames: readonly string[];

  constructor(
    private readonly inputs: readonly Column[],
    private readonly outputs: readonly Column[],
    { DEEPDIVE_UDF_FORMAT: format = 'tsj', DEEPDIVE_UDF_OUTPUTS: declared }: NodeJS.ProcessEnv,
  ) {
    const protocol = PROTOCOLS[format];
    if (!protocol) throw new Error(`DEEPDIVE_UDF_FORMAT is ${format}, not tsj, tsv or json`);
    this.protocol = protocol;
    // JSON keys are the DDlog function's column names. A script in the middle of a pipeline may
    // have another number of columns, and then uses its own names.
    const names = JSON.parse(declared ?? '[]') as string[];
    this.outputNames = names.length === outputs.length ? names : outputs.map(({ name }) => name);
  }

  read(line: string): Row {
    const { inputs, protocol } = this;
    const fields = protocol.split(line);
    if (fields.length !== inputs.length) {
      throw new TypeError(
        `the input row has ${fields.length} field${fields.length === 1 ? '' : 's'}, ` +
          `but the extractor declares ${inputs.length}: ${namesOf(inputs)}`,
      );
    }
    const row: Row = {};
    let at = 0;
    try {
      for (; at < inputs.length; at++) {
        const { name, shape } = inputs[at];
        row[name] = conform(protocol.parse(fields[at], shape), shape);
      }
    } catch (error) {
      throw columnError('input', inputs[at], (error as Error).message);
    }
    return row;
  }

  write(row: unknown): string {
    const { outputs, protocol } = this;
    if (typeof row !== 'object' || row === null || Array.isArray(row)) {
      throw new TypeError(`an output row is an object { ${namesOf(outputs)} }, not ${show(row)}`);
    }
    const fields = outputs.map((column) => {
      const value = (row as Row)[column.name];
      if (value === undefined && !(column.name in row)) {
        throw columnError('output', column, `it is missing from ${show(row)}`);
      }
      try {
        return protocol.print(conform(value, column.shape), column.shape);
      } catch (error) {
        throw columnError('output', column, (error as Error).message);
      }
    });
    return protocol.join(fields, this.outputNames);
  }
}

function columnError(side: string, { name, type }: Column, reason: string): TypeError {
  return new TypeError(`${side} column ${name} ('${type}'): ${reason}`);
}

function namesOf(columns: readonly Column[]): string {
  return columns.map(({ name }) => name).join(', ');
}
