import { z } from 'zod';
import { fact, voterAccuracy } from './search.js';

const share = z.object({ share: z.number(), low: z.number(), high: z.number() }).nullable();

export const accuracy = z.object({
  facts: z.array(z.int()).describe('The facts in each hundredth of probability.'),
  truths: z
    .array(
      z.object({
        name: z
          .enum(['saved', 'held-out', 'training'])
          .describe('The labels that stand for truth.'),
        positives: z.int(),
        negatives: z.int(),
        calibration: z.array(
          z.object({
            from: z.number(),
            to: z.number(),
            positives: z.int(),
            negatives: z.int(),
            accuracy: share,
          }),
        ),
        curve: z.array(
          z.object({
            threshold: z.number(),
            precision: share,
            recall: share,
            f1: z.number().nullable(),
          }),
        ),
      }),
    )
    .describe(
      'Plain agreement with each set of labels, unweighted. It is no estimate of quality: see `evaluation`.',
    ),
});

const feature = z.object({
  rule: z.string(),
  feature: z.string(),
  weight: z.number(),
  query: z.string().describe('A search for the facts that have it.'),
  facts: z.int(),
  positives: z.int(),
  negatives: z.int(),
});

export const features = z.object({
  learned: z.int(),
  positive: z.array(feature),
  negative: z.array(feature),
});

const tally = {
  covered: z.int().describe('The facts voted on.'),
  overlaps: z.int().describe('Those that another rule votes on too.'),
  conflicts: z.int().describe('Those on which another rule votes the other way.'),
};

export const supervision = z.object({
  facts: z.int(),
  positives: z.int(),
  negatives: z.int(),
  groups: z.array(
    z.object({
      origin: z.string().describe('A relation of votes, or the variable relation itself.'),
      ...tally,
      rules: z.array(
        z.object({
          rule: z.string(),
          code: z.string().nullable(),
          query: z.string().nullable().describe('A search for the facts that it votes on.'),
          accuracy: voterAccuracy,
          positives: z.int(),
          negatives: z.int(),
          ...tally,
        }),
      ),
    }),
  ),
});

export const change = z.enum(['appeared', 'vanished', 'moved']);

export const changes = z.object({
  first: z.boolean().describe('Whether there were no earlier probabilities to compare with.'),
  counts: z.record(change, z.int()),
  changes: z.array(
    z.object({
      change,
      before: z.number().nullable(),
      after: z.number().nullable(),
      fact,
    }),
  ),
});

export type Accuracy = z.output<typeof accuracy>;
export type Features = z.output<typeof features>;
export type Supervision = z.output<typeof supervision>;
export type Changes = z.output<typeof changes>;
