// The benchmark's baseline: loads every byte, and does as little as it can with them.

/** Reads as many whole blocks of 128 bytes as fit. */
export function read(from: usize, bytes: usize): i32 {
  let seen = i32x4.splat(0);
  for (let at = from, end = from + (bytes & ~127); at < end; at += 128) {
    const a = v128.xor(v128.load(at), v128.load(at, 16));
    const b = v128.xor(v128.load(at, 32), v128.load(at, 48));
    const c = v128.xor(v128.load(at, 64), v128.load(at, 80));
    const d = v128.xor(v128.load(at, 96), v128.load(at, 112));
    seen = v128.xor(seen, v128.xor(v128.xor(a, b), v128.xor(c, d)));
  }
  return i8x16.bitmask(seen);
}
