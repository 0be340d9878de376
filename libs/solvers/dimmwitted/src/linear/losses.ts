export type Loss = 'logistic' | 'svm' | 'least-squares';

interface LossFacts {
  /** What the kernels call it. */
  readonly code: number;
  /** The most that its slope changes for a unit of score. The SVM's is a stand-in. */
  readonly curvature: number;
  /** Of a score times the label, which is -1 or 1; for least squares, of a score less the label. */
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
