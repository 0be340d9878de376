import type { SharedMatrix } from '../matrix.js';
import type { Shard } from '../replication.js';
import type { UserFunction } from './revive-function.js';

/**
 * A row or column of sparse data: its entries' indices, 0-based and ascending, and their values.
 */
export interface SparseVector {
  readonly indices: Uint32Array;
  readonly values: Float64Array;
}

export type Access = 'row' | 'column' | 'column-to-row';

/** One thread's part of an `exec`. */
export interface Sweep {
  readonly access: Access;
  readonly matrix: SharedMatrix;
  /** The matrix for row access, and otherwise its transpose. */
  readonly swept: SharedMatrix;
  readonly shard: Shard;
  readonly model: Float64Array;
  readonly shared: unknown;
}

export type SweepResult =
  | { readonly kind: 'sum'; readonly sum: number }
  | { readonly kind: 'failure'; readonly index: number; readonly error: unknown };

type Vector = Float64Array | SparseVector;

function rowReader(matrix: SharedMatrix): (row: number) => Vector {
  const { columns, values } = matrix;
  // Quicker than `subarray`, which looks up a constructor each time.
  const { buffer } = values;
  if (!matrix.starts) return (row) => new Float64Array(buffer, row * columns * 8, columns);
  const { starts } = matrix;
  const indexBuffer = matrix.indices.buffer;
  return (row) => {
    const length = starts[row + 1] - starts[row];
    return {
      indices: new Uint32Array(indexBuffer, starts[row] * 4, length),
      values: new Float64Array(buffer, starts[row] * 8, length),
    };
  };
}

function visitorFor(fn: UserFunction, sweep: Sweep): (index: number) => unknown {
  const { access, matrix, model, shared } = sweep;
  const call = fn as (...values: unknown[]) => unknown;
  const read = rowReader(sweep.swept);
  switch (access) {
    case 'row':
      return (index) => call(read(index), model, shared, index);
    case 'column':
      return (index) => call(read(index), index, model, shared);
    case 'column-to-row': {
      const readRow = rowReader(matrix);
      const rows = Object.freeze(Array.from({ length: matrix.rows }, (_, row) => readRow(row)));
      return (index) => {
        const column = read(index);
        const touched = 'indices' in column ? Array.from(column.indices, (row) => rows[row]) : rows;
        return call(column, index, touched, model, shared);
      };
    }
  }
}

/** Calls the function on each row or column of the shard, and adds up what it returns. */
export function runSweep(fn: UserFunction, sweep: Sweep): SweepResult {
  const { shard, swept } = sweep;
  const visit = visitorFor(fn, sweep);
  let sum = 0;
  let index = shard.first;
  try {
    for (let left = shard.count; left > 0; left--) {
      const result = visit(index);
      if (typeof result === 'number') sum += result;
      else if (result !== undefined) {
        throw new TypeError(`it returned a value of type ${typeof result}, not a number`);
      }
      if (++index === swept.rows) index = 0;
    }
  } catch (error) {
    return { kind: 'failure', index, error };
  }
  return { kind: 'sum', sum };
}
