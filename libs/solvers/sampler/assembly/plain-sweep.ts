// The Gibbs step for Booleans that are coupled only to Booleans, with one chain in each of the four
// SIMD lanes:
//
//   P(true) = 1 ÷ (1 + exp(−bias − Σ coupling × neighbour))
//
// A variable's potentials (f32) are its bias and then one coupling for each link. Its state is a
// byte, with a bit for each chain. No two variables in one call are neighbours, so each part of the
// formula can be a loop of its own. The CPU overlaps the iterations of short loops: one long loop
// took twice as long.

/** For each state, four lanes that are all ones where the chain's bit is set. */
// prettier-ignore
const MASKS = memory.data<i32>([
  0, 0, 0, 0,   -1, 0, 0, 0,   0, -1, 0, 0,   -1, -1, 0, 0,
  0, 0, -1, 0,  -1, 0, -1, 0,  0, -1, -1, 0,  -1, -1, -1, 0,
  0, 0, 0, -1,  -1, 0, 0, -1,  0, -1, 0, -1,  -1, -1, 0, -1,
  0, 0, -1, -1, -1, 0, -1, -1, 0, -1, -1, -1, -1, -1, -1, -1,
], 16);

// Loaded where they are used, which is quicker than the code that builds a constant vector.
// prettier-ignore
const CONSTANTS = memory.data<f32>([
  -1.442695, 80, -80, 12583039, 1, 0.6931472, 0.2402265, 5.550411e-2, 9.618129e-3, 1.3333558e-3,
  1.540353e-4,
]);

function constant(index: usize): v128 {
  return v128.load32_splat(CONSTANTS + 4 * index);
}

/**
 * Writes each variable's four logits to `out`. `linkStart` and `potentials` point at the first
 * variable's entries.
 */
export function sumLogits(
  out: usize,
  count: i32,
  linkStart: usize,
  links: usize,
  potentials: usize,
  states: usize,
): void {
  let link = links + 4 * <usize>load<i32>(linkStart);
  for (const last = out + 16 * count; out < last; out += 16) {
    let logit = v128.load32_splat(potentials);
    potentials += 4;
    linkStart += 4;
    for (const end = links + 4 * <usize>load<i32>(linkStart); link < end; link += 4) {
      const mask = v128.load(16 * <usize>load<u8>(states + <usize>load<i32>(link)), MASKS);
      logit = f32x4.add(logit, v128.and(mask, v128.load32_splat(potentials)));
      potentials += 4;
    }
    v128.store(out, logit);
  }
}

/** Replaces each logit with exp(−logit) = 2ⁿ × 2ᶠ, where n is whole and |f| ≤ ½, to within 2e-7. */
export function toOdds(at: usize, count: i32): void {
  for (const last = at + 16 * count; at < last; at += 16) {
    const unbounded = f32x4.mul(v128.load(at), constant(0));
    const power = f32x4.pmax(f32x4.pmin(unbounded, constant(1)), constant(2));
    // Adding 1.5 × 2²³ + 127 rounds, and leaves the exponent of 2ⁿ in the lowest bits.
    const shifted = f32x4.add(power, constant(3));
    const f = f32x4.sub(power, f32x4.sub(shifted, constant(3)));
    const square = f32x4.mul(f, f);
    const low = f32x4.add(constant(4), f32x4.mul(f, constant(5)));
    const middle = f32x4.add(constant(6), f32x4.mul(f, constant(7)));
    const high = f32x4.add(
      f32x4.add(constant(8), f32x4.mul(f, constant(9))),
      f32x4.mul(square, constant(10)),
    );
    const series = f32x4.add(
      f32x4.add(low, f32x4.mul(square, middle)),
      f32x4.mul(f32x4.mul(square, square), high),
    );
    v128.store(at, f32x4.mul(series, i32x4.shl(shifted, 23)));
  }
}

/**
 * Draws each variable's state, given the odds against it, and updates its running mean: mean +=
 * share × (probability − mean). The seeds start four streams of sfc32, the generator of
 * `#base/random`.
 */
export function draw(
  odds: usize,
  count: i32,
  states: usize,
  means: usize,
  share: f32,
  seedA: i32,
  seedB: i32,
  seedC: i32,
): void {
  const one = constant(4);
  const shares = f32x4.splat(share);
  let a = i32x4.add(i32x4.splat(seedA), i32x4(0, 0x3c6ef372, 0x510e527f, 0x1f83d9ab));
  let b = i32x4.add(i32x4.splat(seedB), i32x4(0, 0x6a09e667, 0x5be0cd19, 0x243f6a88));
  let c = i32x4.splat(seedC);
  // The first 12 outputs are discarded, so that the lanes' similar seeds diverge.
  for (let i = -12; i < count; i++) {
    const bits = i32x4.add(i32x4.add(a, b), i32x4.splat(i));
    a = v128.xor(b, i32x4.shr_u(b, 9));
    b = i32x4.add(c, i32x4.shl(c, 3));
    c = i32x4.add(v128.or(i32x4.shl(c, 21), i32x4.shr_u(c, 11)), bits);
    if (i < 0) continue;
    const probability = f32x4.div(one, f32x4.add(one, v128.load(odds + 16 * i)));
    // 23 random bits as the mantissa of 1.0 give a uniform number from 1 to 2.
    const uniform = f32x4.sub(v128.or(i32x4.shr_u(bits, 9), one), one);
    store<u8>(states + i, i32x4.bitmask(f32x4.lt(uniform, probability)));
    if (share > 0) {
      const mean = v128.load(means + 16 * i);
      v128.store(means + 16 * i, f32x4.add(mean, f32x4.mul(shares, f32x4.sub(probability, mean))));
    }
  }
}
