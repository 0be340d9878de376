/** Returns the value at `point`, and writes the gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 10;
const MOST_STEPS = 1000;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

function addScaled(to: Float64Array, scale: number, from: Float64Array): void {
  for (let at = 0; at < to.length; at++) to[at] += scale * from[at];
}

/** L-BFGS with a backtracking line search, for a strictly convex objective. */
export function minimise(
  objective: Objective,
  start: Float64Array,
  deadline: number,
): { point: Float64Array; converged: boolean } {
  let point = start;
  let gradient = new Float64Array(start.length);
  let value = objective(point, gradient);
  const history: { step: Float64Array; change: Float64Array; curvature: number }[] = [];
  for (let steps = 0; steps < MOST_STEPS && Date.now() < deadline; steps++) {
    const direction = gradient.map((slope) => -slope);
    const alphas = history.map(({ step, change, curvature }) => {
      const alpha = dot(step, direction) / curvature;
      addScaled(direction, -alpha, change);
      return alpha;
    });
    const [latest] = history;
    const scale = latest
      ? latest.curvature / dot(latest.change, latest.change)
      : 1 / Math.max(1, Math.sqrt(dot(gradient, gradient)));
    addScaled(direction, scale - 1, direction);
    for (let at = history.length - 1; at >= 0; at--) {
      const { step, change, curvature } = history[at];
      addScaled(direction, alphas[at] - dot(change, direction) / curvature, step);
    }

    const slope = dot(gradient, direction);
    if (-slope < 1e-13 * (1 + Math.abs(value))) return { point, converged: true };
    const nextGradient = new Float64Array(point.length);
    for (let length = 1; ; length /= 2) {
      // No step lowers the objective by more than rounding error.
      if (length < 1e-10) return { point, converged: true };
      const next = point.map((coordinate, at) => coordinate + length * direction[at]);
      const nextValue = objective(next, nextGradient);
      if (!(nextValue <= value + 1e-4 * length * slope)) continue;
      const step = next.map((coordinate, at) => coordinate - point[at]);
      const change = nextGradient.map((each, at) => each - gradient[at]);
      const curvature = dot(step, change);
      if (curvature > 0 && history.unshift({ step, change, curvature }) > MEMORY) history.pop();
      [point, gradient, value] = [next, nextGradient, nextValue];
      break;
    }
  }
  return { point, converged: false };
}
