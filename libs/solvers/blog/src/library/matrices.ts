import { CholeskyDecomposition, determinant, inverse, LuDecomposition, Matrix } from 'ml-matrix';
import type { Value } from '../world/value.js';
import { need, type Form } from './overload.js';

const MOST_ELEMENTS = 1e7;

const shape = (m: Matrix): string => `${m.rows}×${m.columns}`;

function agree(agreeing: boolean, a: Matrix, b: Matrix): void {
  if (!agreeing) throw new Error(`a ${shape(a)} matrix does not go with a ${shape(b)} one`);
}

function alike(a: Matrix, b: Matrix): Matrix {
  agree(a.rows === b.rows && a.columns === b.columns, a, b);
  return a.clone();
}

function square(m: Matrix): Matrix {
  need(m.isSquare(), `the matrix must be square, but it is ${shape(m)}`);
  return m;
}

export function vector(m: Matrix): number[] {
  if (!m.isVector()) throw new Error(`a row or a column is needed, not a ${shape(m)} matrix`);
  return m.to1DArray();
}

export function within(index: number, count: number): number {
  if (index >= 0 && index < count) return index;
  throw new Error(`the index ${index} is not from 0 to ${count - 1}`);
}

function blank(rows: number, columns: number): Matrix {
  const isSane = rows > 0 && columns > 0 && rows * columns <= MOST_ELEMENTS;
  need(isSane, `a matrix cannot be ${rows}×${columns}`);
  return new Matrix(rows, columns);
}

/** A submatrix. The last row and column are included. */
export function part(m: Matrix, top: number, left: number, bottom: number, right: number): Matrix {
  need(top <= bottom && left <= right, 'the first index is past the last');
  const [rows, columns] = [(i: number) => within(i, m.rows), (i: number) => within(i, m.columns)];
  return m.subMatrix(rows(top), rows(bottom), columns(left), columns(right));
}

function stack(...blocks: Matrix[]): Matrix {
  for (const block of blocks) agree(block.columns === blocks[0].columns, blocks[0], block);
  return new Matrix(blocks.flatMap((block) => block.to2DArray()));
}

function beside(...blocks: Matrix[]): Matrix {
  for (const block of blocks) agree(block.rows === blocks[0].rows, blocks[0], block);
  return stack(...blocks.map((block) => block.transpose())).transpose();
}

function fromRows(rows: number[][]): Matrix {
  need(rows.length > 0 && rows[0]?.length > 0, 'a matrix cannot be empty');
  const isFull = rows.every((row) => row?.length === rows[0].length && !row.includes(null!));
  need(isFull, "a matrix's rows must be of one length, and hold no null");
  return new Matrix(rows);
}

/** The lower triangular L for which L L' is `m`. */
export function cholesky(m: Matrix, what: string): Matrix {
  // Rounding leaves a computed covariance slightly asymmetric.
  const even = square(m).transpose().add(m).div(2);
  need(
    Matrix.sub(even, m).norm('frobenius') <= 1e-8 * m.norm('frobenius'),
    `${what} must be symmetric`,
  );
  const factors = new CholeskyDecomposition(even);
  need(factors.isPositiveDefinite(), `${what} must be positive definite`);
  return factors.lowerTriangularMatrix;
}

export function logDiagonal(m: Matrix): number {
  return m.diag().reduce((sum, x) => sum + Math.log(Math.abs(x)), 0);
}

function logDeterminant(m: Matrix): number {
  return logDiagonal(new LuDecomposition(square(m)).upperTriangularMatrix);
}

function invert(m: Matrix): Matrix {
  need(!new LuDecomposition(square(m)).isSingular(), 'the matrix has no inverse');
  return inverse(m);
}

function multiply(a: Matrix, b: Matrix): Matrix {
  agree(a.columns === b.rows, a, b);
  return a.mmul(b);
}

function element(m: Matrix, i: number): number {
  return m.get(within(i, m.size) % m.rows, Math.floor(i / m.rows));
}

function tile(m: Matrix, rows: number, columns: number): Matrix {
  blank(m.rows * rows, m.columns * columns);
  return m.repeat({ rows, columns });
}

function sized(name: string, make: (rows: number, columns?: number) => Matrix): Form<Value>[] {
  return [
    [name, 'Integer -> M', make],
    [name, 'Integer, Integer -> M', make],
  ];
}

export const MATRIX_FUNCTIONS: readonly Form<Value>[] = [
  ['+', 'M, M -> M', (a: Matrix, b: Matrix) => alike(a, b).add(b)],
  ['-', 'M, M -> M', (a: Matrix, b: Matrix) => alike(a, b).sub(b)],
  ['-', 'M -> M', (m: Matrix) => Matrix.mul(m, -1)],
  ['*', 'M, M -> M', multiply],
  ['*', 'M, Real -> M', (m: Matrix, x: number) => Matrix.mul(m, x)],
  ['*', 'Real, M -> M', (x: number, m: Matrix) => Matrix.mul(m, x)],
  ['/', 'M, Real -> M', (m: Matrix, x: number) => Matrix.div(m, x)],
  ['[]', 'M, Integer -> Real', element],
  [
    '[][]',
    'M, Integer, Integer -> Real',
    (m: Matrix, i: number, j: number) => m.get(within(i, m.rows), within(j, m.columns)),
  ],
  ['toMatrix', 'Real[] -> M', (row: number[]) => fromRows([row])],
  ['toMatrix', 'Real[][] -> M', fromRows],
  ['toReal', 'M -> Real', (m: Matrix) => m.get(0, 0)],
  ['toInt', 'M -> Integer', (m: Matrix) => Math.trunc(m.get(0, 0))],
  ['abs', 'M -> M', (m: Matrix) => Matrix.abs(m)],
  ['exp', 'M -> M', (m: Matrix) => Matrix.exp(m)],
  ['log', 'M -> M', (m: Matrix) => Matrix.log(m)],
  ['transpose', 'M -> M', (m: Matrix) => m.transpose()],
  ['inv', 'M -> M', invert],
  ['det', 'M -> Real', (m: Matrix) => determinant(square(m))],
  ['logdet', 'M -> Real', logDeterminant],
  ['trace', 'M -> Real', (m: Matrix) => square(m).trace()],
  ['diag', 'M -> M', (m: Matrix) => Matrix.diag(vector(m))],
  ['numrows', 'M -> Integer', (m: Matrix) => m.rows],
  ['numcols', 'M -> Integer', (m: Matrix) => m.columns],
  ['matsum', 'M -> Real', (m: Matrix) => m.sum()],
  ['rowsum', 'M -> M', (m: Matrix) => Matrix.columnVector(m.sum('row'))],
  ['colsum', 'M -> M', (m: Matrix) => Matrix.rowVector(m.sum('column'))],
  ['repmat', 'M, Integer, Integer -> M', tile],
  ['submat', 'M, Integer, Integer, Integer, Integer -> M', part],
  ['getrow', 'M, Integer -> M', (m: Matrix, i: number) => part(m, i, 0, i, m.columns - 1)],
  ['getcol', 'M, Integer -> M', (m: Matrix, j: number) => part(m, 0, j, m.rows - 1, j)],
  [
    'getrows',
    'M, Integer, Integer -> M',
    (m: Matrix, from: number, to: number) => part(m, from, 0, to, m.columns - 1),
  ],
  [
    'getcols',
    'M, Integer, Integer -> M',
    (m: Matrix, from: number, to: number) => part(m, 0, from, m.rows - 1, to),
  ],
  ['vstack', 'Real... -> M', (...column: number[]) => Matrix.columnVector(column)],
  ['vstack', 'M... -> M', stack],
  ['hstack', 'Real... -> M', (...row: number[]) => Matrix.rowVector(row)],
  ['hstack', 'M... -> M', beside],
  ...sized('zeros', (rows, columns = 1) => blank(rows, columns)),
  ...sized('ones', (rows, columns = 1) => blank(rows, columns).fill(1)),
  ...sized('eye', (rows, columns = rows) => blank(rows, columns).add(Matrix.eye(rows, columns))),
];
