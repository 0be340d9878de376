// Slow, obvious ways to the optimum, which share nothing with the kernels.

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

function examplesOf(table, loss) {
  const high = Math.max(...table.map((row) => row.at(-1)));
  return table.map((row) => ({
    x: [...row.slice(0, -1), 1],
    y: loss === 'least-squares' ? row.at(-1) : row.at(-1) === high ? 1 : -1,
  }));
}

/** Each loss's value, slope and curvature at a score. */
const SHAPES = {
  logistic(score, y) {
    const p = 1 / (1 + Math.exp(y * score));
    return [Math.log1p(Math.exp(-y * score)), -y * p, p * (1 - p)];
  },
  'least-squares': (score, y) => [(score - y) ** 2 / 2, score - y, 1],
  /** The hinge, with its corner rounded over `width`. */
  svm(score, y, width) {
    const short = 1 - y * score;
    if (short <= 0) return [0, 0, 0];
    if (short >= width) return [short - width / 2, -y, 0];
    return [short ** 2 / (2 * width), (-y * short) / width, 1 / width];
  },
};

function objectiveAt(examples, loss, l2, weights, width) {
  const sum = examples.reduce(
    (all, { x, y }) => all + SHAPES[loss](dot(x, weights), y, width)[0],
    0,
  );
  return sum / examples.length + (l2 / 2) * dot(weights, weights);
}

export function referenceObjective(table, { loss, weights, intercept }, l2 = 1 / table.length) {
  return objectiveAt(examplesOf(table, loss), loss, l2, [...weights, intercept], 0);
}

/** Gauss-Jordan elimination of a positive definite system, given with its right side. */
function solve(system) {
  system.forEach((pivot, at) => {
    for (const row of system.filter((other) => other !== pivot)) {
      const factor = row[at] / pivot[at];
      pivot.forEach((value, column) => (row[column] -= factor * value));
    }
  });
  return system.map((row, at) => row.at(-1) / row[at]);
}

/** Newton's method. For the SVM, it is repeated on a hinge that is smoothed less and less. */
export function referenceFit(table, loss, l2 = 1 / table.length) {
  const examples = examplesOf(table, loss);
  let weights = examples[0].x.map(() => 0);
  for (const width of loss === 'svm' ? [1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8] : [0]) {
    const objective = (at) => objectiveAt(examples, loss, l2, at, width);
    for (let round = 0; round < 200; round++) {
      const system = weights.map((w, i) => [...weights.map((_, j) => (i === j ? l2 : 0)), l2 * w]);
      for (const { x, y } of examples) {
        const [, slope, curvature] = SHAPES[loss](dot(x, weights), y, width);
        for (const [i, row] of system.entries()) {
          if (curvature)
            x.forEach((value, j) => (row[j] += (curvature * x[i] * value) / table.length));
          row[x.length] += (slope * x[i]) / table.length;
        }
      }
      const direction = solve(system);
      const moved = (size) => weights.map((w, at) => w - size * direction[at]);
      const now = objective(weights);
      let size = 1;
      while (size > 1e-12 && !(objective(moved(size)) < now)) size /= 2;
      if (size <= 1e-12) break;
      weights = moved(size);
    }
  }
  const model = { loss, weights: weights.slice(0, -1), intercept: weights.at(-1) };
  return { ...model, objective: referenceObjective(table, model, l2) };
}
