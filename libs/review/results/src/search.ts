import { z } from 'zod';
import { text } from './text.js';

/** A row's values by column, each as PostgreSQL prints it. */
export const factKey = z.record(text, text.nullable());

const range = z.object({ begin: z.int(), end: z.int() });

export const passage = z.object({
  relation: z.string(),
  query: z.string().describe('A search of that relation which finds the row.'),
  text: z.string(),
  mentions: z
    .array(range.extend({ name: z.string() }))
    .describe('In UTF-16 code units, without the end.'),
  matches: z.array(range).describe('The words that were searched for.'),
});

export const fact = z.object({
  key: factKey,
  title: z.string().describe("Its mentions, or else its key's values."),
  probability: z.number().nullable().describe('A verdict makes it 0 or 1.'),
  label: z.boolean().nullable().describe('What its supervision rules say.'),
  verdict: z.enum(['correct', 'incorrect', 'unsure']).nullable().describe('What a person said.'),
  passages: z.array(passage),
});

const link = z.object({ title: z.string(), relation: z.string(), query: z.string() });

const hit = fact.extend({
  values: z.array(z.string().nullable()).describe('One for each column; long ones are cut.'),
  links: z.array(link).describe('Searches for the rows that it refers to, or that refer to it.'),
});

export const searchResults = z.object({
  indexing: z.literal(false),
  columns: z.array(z.object({ name: z.string(), type: z.string() })),
  fields: z.array(z.string()).describe('What a query can name.'),
  total: z.int(),
  count: z.enum(['exact', 'estimated', 'least']).describe('What kind of number `total` is.'),
  hits: z.array(hit),
  histogram: z
    .array(z.int())
    .nullable()
    .describe('The matches in each twentieth of probability, whatever `above` and `below` are.'),
  facets: z.array(
    z.object({
      field: z.string(),
      values: z.array(
        z.object({ value: z.string().nullable(), count: z.int(), clause: z.string() }),
      ),
    }),
  ),
  estimated: z.boolean().describe("Whether the facets' counts come from a sample."),
});

const factor = z.object({
  rule: z.string(),
  feature: z.string().describe("The weight's parameters."),
  query: z.string().describe('A search for the facts that have this weight.'),
  kind: z.enum(['learned', 'fixed', 'hard']),
  weight: z.number(),
  times: z.number().describe("The sum of its factors' feature values."),
});

export const voterAccuracy = z
  .number()
  .nullable()
  .describe('Under `@votes`: the mean probability that a fact is as this voter said.');

export const explanation = z.object({
  fact,
  links: z.array(link),
  role: z.enum(['query', 'evidence', 'held-out', 'observation']),
  given: z.boolean().describe('Whether its probability is its label, and was not inferred.'),
  model: z
    .number()
    .nullable()
    .describe('Where a verdict has replaced it, the probability that the reasons add up to.'),
  categories: z.array(z.object({ key: factKey, name: z.string(), probability: z.number() })),
  rival: z.string().nullable().describe('The category that pushes are measured against.'),
  reasons: z.array(
    z.object({
      push: z.number().nullable().describe('What it adds to the log-odds.'),
      wording: z.string().nullable().describe("Under `@votes`: a voter's say, or the base rate."),
      accuracy: voterAccuracy,
      factors: z.array(factor),
      others: z.array(fact.omit({ passages: true }).extend({ relation: z.string() })),
    }),
  ),
  weaker: z.object({ count: z.int(), push: z.number() }).describe('The reasons left out.'),
  logOdds: z.number().describe('The sum of the pushes.'),
  rest: z
    .object({ push: z.number(), cause: z.enum(['loops', 'outdated']) })
    .nullable()
    .describe('What the probability has beyond the sum.'),
  supervision: z.array(
    z.object({
      origin: z.string(),
      rule: z.string(),
      vote: z.number(),
      code: z.string().nullable(),
    }),
  ),
  rules: z.array(z.object({ name: z.string(), line: z.int(), code: z.string() })),
});

export const searchable = z.object({
  name: z.string(),
  kind: z.enum(['facts', 'extraction', 'source', 'table']),
  rows: z.int().nullable(),
});

export type FactKey = z.output<typeof factKey>;
export type Passage = z.output<typeof passage>;
export type Fact = z.output<typeof fact>;
export type SearchHit = z.output<typeof hit>;
export type SearchLink = z.output<typeof link>;
export type SearchResults = z.output<typeof searchResults>;
export type Explanation = z.output<typeof explanation>;
export type Searchable = z.output<typeof searchable>;
