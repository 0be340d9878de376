// Sum-product over a chain or tree of categorical variables. It works on probabilities and not
// their logarithms, so that a pair of categories costs a multiplication and not an exponential.
//
// Children come before their parent, to which each has the coupling E[b, a] = exp(θ[b, a] − max θ).
//   up    belief(a) ∝ exp(bias(a)) × Π children's messages(a);  message(b) = Σₐ belief(a) E[b, a]
//   down  P(a, b) = belief(a) E[b, a] × P(b) ÷ message(b), and the belief becomes P(a)
// No factor exceeds 1, so underflow shows up as a tiny sum. `solve` then gives up, and the caller
// uses a slower solver.

/**
 * The smallest normaliser that we trust. A term lost to underflow is under 1e-308, so relative to
 * such a sum it stays under 1e-70, whatever coupling multiplies it.
 */
const LEAST_SUM = 1e-150;

/** A variable, as `tree-solver.ts` writes it. Arrays are of f64, and all sizes are in bytes. */
@unmanaged
class Node {
  /**
   * The size of an array with one number for each of its categories, and for each of its parent's.
   */
  size: usize;
  parentSize: usize;
  /** The offset of its label in such an array, or a negative number if it has no label. */
  label: isize;
  /** Offsets into the arrays that have an entry for each slot. */
  bias: usize;
  coupling: usize;
  /** Addresses. */
  belief: usize;
  parentBelief: usize;
  message: usize;
}

const NODE: usize = offsetof<Node>();

function fill(at: usize, size: usize, value: f64): void {
  for (let a: usize = 0; a < size; a += 8) store<f64>(at + a, value);
}

/** Multiplies the belief by exp(bias), and normalises it. Returns the log of the normaliser. */
function applyBias(belief: usize, size: usize, bias: usize, label: isize): f64 {
  let top = load<f64>(bias + max(0, label));
  let sum: f64 = 0;
  if (label >= 0) {
    sum = load<f64>(belief + label);
    fill(belief, size, 0);
    store<f64>(belief + label, 1);
  } else {
    let tops = f64x2.splat(top);
    for (let a: usize = 8; a < size; a += 8) tops = f64x2.pmax(tops, v128.load64_splat(bias + a));
    top = f64x2.extract_lane(tops, 0);
    for (let a: usize = 0; a < size; a += 8) {
      const product = load<f64>(belief + a) * Math.exp(load<f64>(bias + a) - top);
      store<f64>(belief + a, product);
      sum += product;
    }
    const scale = 1 / sum;
    for (let a: usize = 0; a < size; a += 8) store<f64>(belief + a, load<f64>(belief + a) * scale);
  }
  return sum >= LEAST_SUM ? top + Math.log(sum) : NaN;
}

function sendUp(node: Node, row: usize, label: isize): void {
  const size = node.size;
  const pairs = size & ~15;
  const belief = node.belief;
  for (let b: usize = 0, end = node.parentSize; b < end; b += 8, row += size) {
    let message: f64;
    if (label >= 0) message = load<f64>(row + label);
    else {
      let sums = f64x2.splat(0);
      for (let a: usize = 0; a < pairs; a += 16) {
        sums = f64x2.add(sums, f64x2.mul(v128.load(belief + a), v128.load(row + a)));
      }
      message = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
      if (pairs < size) message += load<f64>(belief + pairs) * load<f64>(row + pairs);
    }
    store<f64>(node.message + b, message);
    store<f64>(node.parentBelief + b, load<f64>(node.parentBelief + b) * message);
  }
}

/**
 * The downward pass for one node. Beliefs here carry the sign with which they are added to `means`.
 */
function sendDown(node: Node, couplings: usize, means: usize): void {
  const size = node.size;
  const end = node.message + node.parentSize;
  for (let at = node.message, parent = node.parentBelief; at < end; at += 8, parent += 8) {
    store<f64>(at, load<f64>(parent) / load<f64>(at));
  }
  let a: usize = 0;
  for (; a + 8 < size; a += 16) {
    const belief = v128.load(node.belief + a);
    let sums = f64x2.splat(0);
    for (let share = node.message, at = a; share < end; share += 8, at += size) {
      const both = f64x2.mul(
        f64x2.mul(belief, v128.load(couplings + at)),
        v128.load64_splat(share),
      );
      v128.store(means + at, f64x2.add(v128.load(means + at), both));
      sums = f64x2.add(sums, both);
    }
    v128.store(node.belief + a, sums);
  }
  if (a === size) return;
  const belief = load<f64>(node.belief + a);
  let sum: f64 = 0;
  for (let share = node.message, at = a; share < end; share += 8, at += size) {
    const both = belief * load<f64>(couplings + at) * load<f64>(share);
    store<f64>(means + at, load<f64>(means + at) + both);
    sum += both;
  }
  store<f64>(node.belief + a, sum);
}

function addTo(to: usize, stride: usize, from: usize, size: usize): void {
  for (const end = from + size; from < end; from += 8, to += stride) {
    store<f64>(to, load<f64>(to) + load<f64>(from));
  }
}

/**
 * Adds each slot's expected value to `means`; if `clamped`, subtracts its expected value given the
 * labels instead. Returns log Z minus the couplings' max θ. On underflow it returns NaN, and leaves
 * `means` untouched.
 */
export function solve(
  nodes: usize,
  count: i32,
  potentials: usize,
  couplings: usize,
  means: usize,
  clamped: bool,
): f64 {
  const root = nodes + NODE * (count - 1);
  const sign: f64 = clamped ? -1 : 1;
  for (let at = nodes; at <= root; at += NODE) {
    fill(changetype<Node>(at).belief, changetype<Node>(at).size, 1);
  }
  let logZ: f64 = 0;
  for (let at = nodes; at <= root; at += NODE) {
    const node = changetype<Node>(at);
    const label = clamped ? node.label : -1;
    logZ += applyBias(node.belief, node.size, potentials + node.bias, label);
    if (at < root) sendUp(node, couplings + node.coupling, label);
  }
  if (isNaN(logZ)) return NaN;

  for (let at = root; at >= nodes; at -= NODE) {
    const node = changetype<Node>(at);
    if (clamped && node.label >= 0) {
      store<f64>(node.belief + node.label, sign);
      addTo(means + node.coupling + node.label, node.size, node.parentBelief, node.parentSize);
    } else if (at < root) sendDown(node, couplings + node.coupling, means + node.coupling);
    else {
      for (let a = node.belief, end = a + node.size; a < end; a += 8) {
        store<f64>(a, sign * load<f64>(a));
      }
    }
    addTo(means + node.bias, 8, node.belief, node.size);
  }
  return logZ;
}
