// The data is a list of lines: rows, or columns for a method that sweeps those. A dense line is
// `width` doubles, an even number. Sparse line i has the entries from starts[i] to starts[i + 1].
// Each instance, and so each thread, has its own copy of these addresses.
export let lineCount: usize = 0;
export let lineBytes: usize = 0;
export let values: usize = 0;
/** 0 for dense lines. */
export let starts: usize = 0;
export let indices: usize = 0;

export function useLines(count: usize, width: usize, v: usize, s: usize, i: usize): void {
  lineCount = count;
  lineBytes = width << 3;
  values = v;
  starts = s;
  indices = i;
}

export function startOf(line: usize): usize {
  return load<u32>(starts + (line << 2));
}

export function valueAt(entry: usize): f64 {
  return load<f64>(values + (entry << 3));
}

/** The byte offset, in a dense vector, of a sparse entry's index. */
export function placeOf(entry: usize): usize {
  return load<u32>(indices + (entry << 2)) << 3;
}

/** sum + a * b */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function dot(line: usize, vector: usize): f64 {
  if (starts) {
    let sum: f64 = 0;
    for (let entry = startOf(line), end = startOf(line + 1); entry < end; entry++) {
      sum += valueAt(entry) * load<f64>(vector + placeOf(entry));
    }
    return sum;
  }
  const bytes = lineBytes;
  const x = values + line * bytes;
  let even = f64x2.splat(0);
  let odd = even;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    even = addProduct(even, v128.load(x + at), v128.load(vector + at));
    odd = addProduct(odd, v128.load(x + at, 16), v128.load(vector + at, 16));
  }
  if (at < bytes) even = addProduct(even, v128.load(x + at), v128.load(vector + at));
  return total(f64x2.add(even, odd));
}

/** vector += factor * line */
export function addLine(line: usize, factor: f64, vector: usize): void {
  if (starts) {
    for (let entry = startOf(line), end = startOf(line + 1); entry < end; entry++) {
      const cell = vector + placeOf(entry);
      store<f64>(cell, load<f64>(cell) + factor * valueAt(entry));
    }
    return;
  }
  const bytes = lineBytes;
  const x = values + line * bytes;
  const both = f64x2.splat(factor);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(vector + at, addProduct(v128.load(vector + at), both, v128.load(x + at)));
  }
}
