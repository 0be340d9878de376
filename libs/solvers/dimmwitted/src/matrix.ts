import { counted, UserError } from '#base/diagnostics';
import { sharedArray } from '#base/threads';

/** `values` holds the first row, then the second, and so on. */
export interface DenseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: ArrayLike<number>;
}

/**
 * Compressed sparse rows. Row `r` has the entries from `starts[r]` up to `starts[r + 1]`. `indices`
 * holds their columns, 0-based and ascending.
 */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly starts: ArrayLike<number>;
  readonly indices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** A list of rows is dense. */
export type Matrix = DenseMatrix | SparseMatrix | readonly ArrayLike<number>[];

export type FlatMatrix = DenseMatrix | SparseMatrix;

/** A matrix in memory that threads share. */
export type SharedMatrix = {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
} & (
  { readonly starts?: undefined } | { readonly starts: Uint32Array; readonly indices: Uint32Array }
);

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && isCount((value as ArrayLike<unknown> | null)?.length);
}

export function isSparse(matrix: FlatMatrix): matrix is SparseMatrix {
  const { starts, indices } = matrix as Partial<SparseMatrix>;
  return starts !== undefined || indices !== undefined;
}

/** Throws unless every item is a number. A typed array would silently convert text and nulls. */
export function checkNumbers(list: ArrayLike<unknown>, name: string): void {
  if (ArrayBuffer.isView(list) && typeof list[0] === 'number') return;
  for (let at = 0; at < list.length; at++) {
    const item = list[at];
    if (typeof item === 'number') continue;
    const what = item === null || item === undefined ? String(item) : `of type ${typeof item}`;
    throw new UserError(`${name}[${at}] is ${what}, not a number`);
  }
}

function joinRows(rows: readonly unknown[]): DenseMatrix {
  const columns = isList(rows[0]) ? rows[0].length : 0;
  const values = new Float64Array(rows.length * columns);
  for (const [at, row] of rows.entries()) {
    if (!isList(row)) throw new UserError(`data[${at}] is not a list of numbers`);
    if (row.length !== columns) {
      throw new UserError(
        `data[${at}] has ${counted(row.length, 'value')}, but data[0] has ${columns}`,
      );
    }
    checkNumbers(row, `data[${at}]`);
    values.set(row as ArrayLike<number>, at * columns);
  }
  return { rows: rows.length, columns, values };
}

function checkSparse({ rows, columns, starts, indices, values }: SparseMatrix): void {
  if (!isList(indices) || indices.length !== values.length) {
    throw new UserError(`data.indices must be as long as data.values, which has ${values.length}`);
  }
  if (starts?.length !== rows + 1 || starts[0] !== 0 || starts[rows] !== values.length) {
    throw new UserError(`data.starts must hold ${rows + 1} offsets, from 0 to ${values.length}`, {
      hint: 'give where each row starts in data.values, and then where the last one ends',
    });
  }
  for (let row = 0; row < rows; row++) {
    const end = starts[row + 1];
    if (!isCount(end) || end < starts[row] || end > values.length) {
      throw new UserError(
        `data.starts[${row + 1}] is ${end}, not an offset from ${starts[row]} to ${values.length}`,
      );
    }
    for (let at = starts[row], least = 0; at < end; least = indices[at++] + 1) {
      if (Number.isInteger(indices[at]) && indices[at] >= least && indices[at] < columns) continue;
      throw new UserError(`data.indices[${at}], in row ${row}, cannot be ${indices[at]}`, {
        hint: `a row's columns must rise, from 0 to at most ${columns - 1}`,
      });
    }
  }
}

/** Validates the caller's data, and returns it in one of the two flat forms. */
export function checkMatrix(data: Matrix): FlatMatrix {
  const matrix = (Array.isArray(data) ? joinRows(data) : Object(data)) as FlatMatrix;
  const { rows, columns, values } = matrix;
  if (!isCount(rows) || !isCount(columns) || !isList(values)) {
    throw new UserError('the data is not a matrix', {
      hint: 'give a list of rows, { rows, columns, values }, or that with { starts, indices }',
    });
  }
  if (rows === 0 || columns === 0) {
    throw new UserError(`the data has no ${rows === 0 ? 'rows' : 'columns'}`);
  }
  checkNumbers(values, 'data.values');
  if (isSparse(matrix)) checkSparse(matrix);
  else if (values.length !== rows * columns) {
    throw new UserError(
      `data.values has ${counted(values.length, 'value')}, not ${rows} rows of ${columns}`,
    );
  }
  return matrix;
}

function forEachEntry(
  matrix: FlatMatrix,
  visit: (row: number, column: number, value: number) => void,
): void {
  const { rows, columns, values } = matrix;
  if (isSparse(matrix)) {
    const { starts, indices } = matrix;
    for (let row = 0; row < rows; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++) visit(row, indices[at], values[at]);
    }
  } else {
    for (let row = 0, at = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) visit(row, column, values[at++]);
    }
  }
}

export function share(matrix: FlatMatrix): SharedMatrix {
  const { rows, columns } = matrix;
  const values = sharedArray(Float64Array, matrix.values.length);
  values.set(matrix.values);
  if (!isSparse(matrix)) return { rows, columns, values };
  const starts = sharedArray(Uint32Array, rows + 1);
  const indices = sharedArray(Uint32Array, values.length);
  starts.set(matrix.starts);
  indices.set(matrix.indices);
  return { rows, columns, values, starts, indices };
}

export function transpose(matrix: SharedMatrix): SharedMatrix {
  const shape = { rows: matrix.columns, columns: matrix.rows };
  const values = sharedArray(Float64Array, matrix.values.length);
  if (!matrix.starts) {
    forEachEntry(matrix, (row, column, value) => (values[column * matrix.rows + row] = value));
    return { ...shape, values };
  }
  const starts = sharedArray(Uint32Array, matrix.columns + 1);
  const indices = sharedArray(Uint32Array, values.length);
  for (const column of matrix.indices) starts[column + 1]++;
  for (let column = 0; column < matrix.columns; column++) starts[column + 1] += starts[column];
  const next = Uint32Array.from(starts);
  forEachEntry(matrix, (row, column, value) => {
    indices[next[column]] = row;
    values[next[column]++] = value;
  });
  return { ...shape, values, starts, indices };
}
