import { z } from 'zod';

const figure = z
  .object({ estimate: z.number(), low: z.number(), high: z.number() })
  .nullable()
  .describe('With its 95% interval. Null if the labels cannot give it.');

const atThreshold = {
  threshold: z.number(),
  facts: z.int().describe('Those at or above the threshold.'),
  precision: figure,
  recall: figure,
  f1: figure,
};

/** The labels that the figures rest on. */
const labels = { positives: z.int(), negatives: z.int() };

export const evaluation = z.object({
  relation: z.string(),
  basis: z
    .enum(['samples', 'census', 'gold', 'none'])
    .describe(
      'Random samples, a label on every fact that is measured, an answer key, or none of these.',
    ),
  notes: z.array(z.string()).describe('What the labels cannot tell, and what was left out.'),
  ...atThreshold,
  accuracy: figure.describe('The share of categorical variables whose likeliest category is true.'),
  brier: figure,
  calibrationError: figure.describe('Among the facts from 0.1 up.'),
  wanted: z.object({
    precision: z.number(),
    threshold: z.number().nullable().describe('The lowest at which the estimate reaches it.'),
    assured: z.number().nullable().describe('The lowest at which the whole interval does.'),
  }),
  ...labels,
  agreement: z
    .object({ agreed: z.int(), labels: z.int() })
    .describe(
      'A plain count, at the threshold, of all labels that the model has not learned from.',
    ),
  calibration: z.array(
    z.object({
      from: z.number(),
      to: z.number(),
      facts: z.int(),
      given: z.number().describe('Their mean probability.'),
      ...labels,
      accuracy: figure.describe('The share of them that are true.'),
    }),
  ),
  curve: z.array(z.object(atThreshold)).describe('At each hundredth.'),
});

export type Figure = z.output<typeof figure>;
export type Evaluation = z.output<typeof evaluation>;
