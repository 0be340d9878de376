// Chooses the prior's strength by cross-validation over batches. The best strength depends on the
// features rather than on the amount of data, so a sample of a large graph is enough.
import { clamp } from '../clamp.js';
import type { Trainer } from './trainer.js';

/**
 * The strengths to try. Each is a quarter of the last, so that each fit starts near its answer.
 * Weaker ones are not tried: only nearly separable labels favour them, as when a feature restates a
 * supervision rule.
 */
export const STRENGTHS = [1024, 256, 64, 16, 4, 1, 0.25];

/** The strength to prefer when the losses are about equal. It lets log-odds move by about 1. */
const USUAL = 4;

export const FOLDS = 5;
export const LEAST_LABELS = 20;
export const SAMPLE_LABELS = 15_000;
const LEAST_SAMPLE_BATCHES = 30;
/** No further fold is tried once this many labels have been held out. */
const ENOUGH_HELD_OUT = 1000;

/**
 * Fits a parabola through the losses of the three strengths nearest the best, and returns its
 * minimum. So if two strengths nearly tie, the answer lies between them, whichever one wins.
 */
export function bestStrength(losses: readonly number[]): number | undefined {
  const scores = losses.map((loss, i) => loss + 0.02 * Math.log(STRENGTHS[i] / USUAL) ** 2);
  const best = scores.indexOf(Math.min(...scores));
  if (best < 0) return undefined;
  const middle = clamp(best, 1, scores.length - 2);
  const [before, here, after] = scores.slice(middle - 1);
  const bend = before - 2 * here + after;
  if (!(bend > 0 && bend < Infinity)) return STRENGTHS[best];
  return STRENGTHS[middle] / 4 ** clamp((before - after) / (2 * bend), -1, 1);
}

/** Whether to stop trying weaker priors. They would be worse still, and are the slowest to fit. */
export const isPastBest = (loss: number, least: number): boolean => loss > 1.005 * least + 5;

/** `fit` trains with a given strength. Returns undefined if there are too few labels or batches. */
export function choosePrior(trainer: Trainer, fit: (strength: number) => void): number | undefined {
  const enough = Math.max(LEAST_SAMPLE_BATCHES, Math.ceil(SAMPLE_LABELS / trainer.labelsIn([0])));
  // A Gibbs chain cannot leave batches out.
  const count = trainer.sampled ? trainer.batches : Math.min(trainer.batches, enough);
  const batches = Array.from({ length: count }, (_, batch) => batch);
  if (count < FOLDS || trainer.labelsIn(batches) < LEAST_LABELS) return undefined;

  const losses = STRENGTHS.map(() => 0);
  for (let fold = 0, seen = 0; fold < FOLDS && seen < ENOUGH_HELD_OUT; fold++) {
    const heldOut = batches.filter((batch) => batch % FOLDS === fold);
    trainer.restart(
      batches.filter((batch) => batch % FOLDS !== fold),
      heldOut,
    );
    seen += trainer.labelsIn(heldOut);
    for (let i = 0, least = Infinity; i < losses.length; i++) {
      fit(STRENGTHS[i]);
      losses[i] += trainer.heldOutLoss();
      least = Math.min(least, losses[i]);
      if (isPastBest(losses[i], least)) losses.length = i + 1;
    }
  }
  return bestStrength(losses);
}
