export type Loss = 'logistic' | 'svm' | 'least-squares';

interface LossFacts {
  /** Its number in `assembly/parts/losses.ts`. */
  readonly code: number;
  /** An upper bound on its second derivative. The SVM's hinge has none, so 1 stands in. */
  readonly curvature: number;
  /** The loss, given score × label (−1 or 1) or, for least squares, score − label. */
  readonly of: (margin: number) => number;
}

export const LOSSES: Readonly<Record<Loss, LossFacts>> = {
  logistic: {
    code: 0,
    curvature: 1 / 4,
    of: (margin) => Math.max(-margin, 0) + Math.log1p(Math.exp(-Math.abs(margin))),
  },
  svm: { code: 1, curvature: 1, of: (margin) => Math.max(1 - margin, 0) },
  'least-squares': { code: 2, curvature: 1, of: (error) => (error * error) / 2 },
};
