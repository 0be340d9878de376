import { checkMatrix } from './matrix.js';

const sparse = { rows: 2, columns: 3, starts: [0, 2, 3], indices: [0, 2, 1], values: [1, 2, 3] };

test.each([
  [undefined, 'the data is not a matrix'],
  [new Float64Array(4), 'the data is not a matrix'],
  [[], 'the data has no rows'],
  [[[]], 'the data has no columns'],
  [[1, 2], 'data[0] is not a list of numbers'],
  [[[1, 2], [3]], 'data[1] has 1 value, but data[0] has 2'],
  [[[1, '2']], 'data[0][1] is of type string, not a number'],
  [{ rows: 1, columns: 2, values: [1, null] }, 'data.values[1] is null, not a number'],
  [{ rows: 2, columns: 2, values: [1, 2, 3] }, 'data.values has 3 values, not 2 rows of 2'],
  [{ ...sparse, starts: undefined }, 'data.starts must hold 3 offsets, from 0 to 3'],
  [{ ...sparse, starts: [0, 2] }, 'data.starts must hold 3 offsets, from 0 to 3'],
  [{ ...sparse, starts: [0, 4, 3] }, 'data.starts[1] is 4, not an offset from 0 to 3'],
  [{ ...sparse, indices: [0, 2] }, 'data.indices must be as long as data.values'],
  [{ ...sparse, indices: [0, 2, 3] }, 'data.indices[2], in row 1, cannot be 3'],
  [{ ...sparse, indices: [2, 2, 1] }, 'data.indices[1], in row 0, cannot be 2'],
  [{ ...sparse, indices: [-1, 2, 1] }, 'data.indices[0], in row 0, cannot be -1'],
])('%j is refused: %s', (data, message) => {
  expect(() => checkMatrix(data)).toThrow(message);
});
