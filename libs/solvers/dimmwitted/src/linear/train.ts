import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { UserError } from '#base/diagnostics';
import { builtFile } from '#base/installation';
import { runPool } from '#base/threads';
import { checkOptions, REPLICATION } from '../check-options.js';
import { checkMatrix, type Matrix } from '../matrix.js';
import type { Replication } from '../replication.js';
import { prepareDescent } from './coordinate-descent.js';
import { surveyExamples, type Examples } from './examples.js';
import { LOSSES, type Loss } from './losses.js';
import { scoreRows, type LinearModel } from './predict.js';
import { prepareSgd } from './sgd.js';
import type { Solution } from './training.js';

export interface TrainOptions extends Replication {
  readonly loss: Loss;
  /** The default is `sgd`. */
  readonly method?: 'sgd' | 'coordinate-descent';
  /** The objective is the mean loss plus `l2 / 2` times the squared weights. Default: 1 / rows. */
  readonly l2?: number;
  /** Whether to fit an intercept: the weight of a feature that is always 1. The default is true. */
  readonly intercept?: boolean;
  /** The number of epochs for SGD, or the most for coordinate descent. */
  readonly epochs?: number;
  /** SGD's first step size. By default it is derived from the data, after scaling each column. */
  readonly stepSize?: number;
  /** Coordinate descent stops when about this share of the objective is left to gain. */
  readonly tolerance?: number;
  readonly seed?: number;
  readonly signal?: AbortSignal;
  /** Called now and then, not after every epoch. */
  readonly onProgress?: (epoch: number, epochs: number) => void;
}

export interface TrainedModel extends LinearModel {
  readonly objective: number;
  readonly epochs: number;
  /** Whether coordinate descent met its tolerance before its epochs ran out. */
  readonly converged?: boolean;
}

const OPTIONS = {
  loss: z.enum(['logistic', 'svm', 'least-squares']),
  method: z.enum(['sgd', 'coordinate-descent']).default('sgd'),
  l2: z.number().min(0).optional(),
  intercept: z.boolean().default(true),
  epochs: z.int32().min(0).optional(),
  stepSize: z.number().positive().optional(),
  tolerance: z.number().min(0).optional(),
  seed: z.int().default(0),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: z.function({ input: [z.number(), z.number()] }).optional(),
  ...REPLICATION,
};

/** With fewer values than this for each thread, another thread costs more than it saves. */
const VALUES_PER_THREAD = 500_000;

/** Small data gets more epochs, so that there are enough steps in all. */
function defaultEpochs(method: TrainOptions['method'], rows: number): number {
  const [least, steps] = method === 'sgd' ? [20, 2e6] : [1000, 1e7];
  return Math.min(Math.max(least, Math.ceil(steps / rows)), 100_000);
}

function checkMethod({ loss, method, l2, stepSize, tolerance }: TrainOptions): void {
  if (method === 'sgd' && tolerance !== undefined) {
    throw new UserError('SGD has no `tolerance`', { hint: 'give it a number of `epochs`' });
  }
  if (method === 'sgd') return;
  if (stepSize !== undefined) {
    throw new UserError('coordinate descent has no `stepSize`', { hint: 'it finds its own steps' });
  }
  if (loss === 'svm' && l2 === 0) {
    throw new UserError('an SVM by coordinate descent needs an `l2` over 0');
  }
}

function objectiveOf(model: LinearModel, { matrix, labels }: Examples, l2: number): number {
  const { of } = LOSSES[model.loss];
  const losses = scoreRows(model, matrix, model.weights.length).reduce(
    (sum, score, row) => sum + of(model.classes ? score * labels[row] : score - labels[row]),
    0,
  );
  const squares = model.weights.reduce((sum, each) => sum + each * each, model.intercept ** 2);
  return losses / matrix.rows + (l2 / 2) * squares;
}

/** Fits a linear model, on other threads, to data whose last column is the label. */
export async function train(data: Matrix, options: TrainOptions): Promise<TrainedModel> {
  const given = checkOptions(options, OPTIONS);
  const { loss, method, signal, stepSize, tolerance = 1e-6 } = given;
  checkMethod(given);
  const examples = surveyExamples(checkMatrix(data), loss, given.intercept);
  const { rows, values } = examples.matrix;
  const {
    l2 = 1 / rows,
    epochs = defaultEpochs(method, rows),
    threads = Math.min(availableParallelism(), Math.ceil((values.length + 1) / VALUES_PER_THREAD)),
  } = given;
  const training = { ...given, l2, epochs, threads };
  const { weights, ...progress } = await runPool<Solution>(
    builtFile(`libs/solvers/dimmwitted/src/linear/${method}.ts`),
    method === 'sgd'
      ? prepareSgd(examples, training, stepSize)
      : prepareDescent(examples, training, tolerance),
    { threads, signal, onProgress: options.onProgress },
  );
  const model = {
    loss,
    weights: Array.from(weights.subarray(0, -1)),
    intercept: weights[weights.length - 1],
    ...(examples.classes && { classes: examples.classes }),
  };
  const objective = objectiveOf(model, examples, l2);
  if (Number.isFinite(objective)) return { ...model, objective, ...progress };
  throw new UserError('training overflowed', {
    hint: stepSize ? 'lower `stepSize`, or leave it out' : 'scale the largest values down',
  });
}
