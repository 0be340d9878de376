import { addProduct } from './lines';

/** a + b * r */
function linear(a: f64, b: f64, r: v128): v128 {
  return addProduct(f64x2.splat(a), f64x2.splat(b), r);
}

/**
 * 1 / (1 + e^x) in both lanes, to about 1e-14. With x = k ln 2 + r, e^x is 2^k times the Taylor
 * series of e^r. The series is evaluated by Estrin's scheme, so that few operations wait for each
 * other.
 */
export function sigmoidOfMinus(unbounded: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(unbounded, f64x2.splat(-700)), f64x2.splat(700));
  // Adding 1.5 * 2^52 rounds to an integer, and leaves it in the lowest bits.
  const rounder = f64x2.splat(6755399441055744.0);
  const rounded = addProduct(rounder, x, f64x2.splat(Math.LOG2E));
  const r = addProduct(x, f64x2.sub(rounded, rounder), f64x2.splat(-Math.LN2));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = addProduct(linear(1, 1, r), r2, linear(1.0 / 2, 1.0 / 6, r));
  const middle = addProduct(linear(1.0 / 24, 1.0 / 120, r), r2, linear(1.0 / 720, 1.0 / 5040, r));
  const high = addProduct(
    linear(1.0 / 40320, 1.0 / 362880, r),
    r2,
    linear(1.0 / 3628800, 1.0 / 39916800, r),
  );
  const series = addProduct(addProduct(low, r4, middle), f64x2.mul(r4, r4), high);
  const one = f64x2.splat(1);
  return f64x2.div(one, f64x2.add(one, i64x2.add(series, i64x2.shl(rounded, 52))));
}
