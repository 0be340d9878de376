import { z } from 'zod';
import { factKey as key, mark, places, text } from '#review/results';
import { count, ok, paging, route } from './route.js';
import { appName as app } from './schemas.js';
import { jsonKey } from './search-routes.js';

const time = z.iso.datetime();

const label = z.object({
  verdict: z.enum(['correct', 'incorrect', 'unsure']).nullable(),
  tags: z
    .array(text.min(1).max(1000))
    .max(100)
    .refine((tags) => new Set(tags).size === tags.length, 'has a tag twice'),
  note: text.max(20_000),
  marks: z.array(mark).max(1000),
});
const change = label.partial().shape;

const estimate = z.object({
  measure: z.enum(['precision', 'recall', 'candidate-recall', 'share']),
  successes: z.int(),
  trials: z.int(),
  estimate: z
    .number()
    .nullable()
    .describe('`successes / trials`, but weighted in a stratified sample.'),
  low: z.number().describe('With `high`, the 95% interval.'),
  high: z.number(),
});

const sample = z.object({
  id: z.int(),
  name: z.string(),
  subject: z.string().describe('What its labels are filed under.'),
  createdAt: time,
  mode: z.enum(['precision', 'recall']),
  strategy: z.enum(['stratified', 'above', 'random', 'uncertain', 'texts', 'file']),
  relation: z.string().nullable(),
  threshold: z.number().nullable(),
  population: z.int().describe('What it was drawn from; 0 for a file imported before any run.'),
  strata: z
    .array(z.object({ from: z.number(), population: z.int(), drawn: z.int() }))
    .optional()
    .describe("Ranges of probability. A fact's chance of being drawn was `drawn / population`."),
  containing: z.string().optional(),
  markKinds: z.array(
    z.object({ name: z.string(), roles: z.array(z.string()), multiple: z.boolean() }),
  ),
  states: z
    .string()
    .describe('A letter for each item: c for correct, i, u for unsure, or - for none.'),
  tags: z.array(z.object({ name: z.string(), items: z.array(z.int()) })),
  estimates: z.array(estimate),
});

const part = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('text'),
    text: z.string(),
    style: z.enum(['plain', 'strong', 'muted']),
  }),
  z.object({ kind: z.literal('break') }),
  z.object({ kind: z.literal('table'), rows: z.array(z.array(z.string())) }),
  z.object({
    kind: z.literal('passage'),
    text: z.string(),
    mentions: z.array(z.object({ begin: z.int(), end: z.int(), name: z.string() })),
  }),
  z.object({
    kind: z.literal('words'),
    words: z.array(z.string()),
    highlights: z.array(z.object({ words: places, colour: z.string().nullable() })),
  }),
]);

const item = z.object({
  position: z.int(),
  key,
  probability: z.number().nullable().describe('When it was drawn.'),
  parts: z.array(part),
  fields: z.array(z.tuple([z.string(), z.string().nullable()])),
  label,
  found: z
    .array(z.number().nullable())
    .nullable()
    .describe("For each mark in a text, the app's probability for it, if it had a candidate."),
});

export type Label = z.infer<typeof label>;
export type Sample = z.infer<typeof sample>;
export type SampleItem = z.infer<typeof item>;

const [id, relation] = [count, text];

export const LABEL_ROUTES = {
  listLabelled: route(
    'GET /api/v1/apps/:app/labels',
    'reader',
    'How many labels each relation or task has',
    { app },
    z.array(
      z.object({
        subject: z.string(),
        labels: z.int(),
        correct: z.int(),
        incorrect: z.int(),
        unsure: z.int(),
        updatedAt: time,
      }),
    ),
  ),
  listLabellable: route(
    'GET /api/v1/apps/:app/labels/relations',
    'reader',
    'The relations that a sample can be drawn from',
    { app },
    z.array(
      z.object({
        name: z.string(),
        columns: z.array(z.object({ name: z.string(), type: z.string() })),
        texts: z.string().nullable().describe('The relation of texts that its facts lead to.'),
        readBy: z.array(z.string()).describe('The relations that `@labels` fills with its labels.'),
      }),
    ),
  ),
  exportLabels: route(
    'GET /api/v1/apps/:app/labels/export',
    'reader',
    "A relation's or a task's labels as a file; perhaps only those of one sample",
    { app, subject: text, format: z.enum(['csv', 'json', 'sql']), sample: id.optional() },
    z.string(),
    { gives: 'text/plain' },
  ),
  getLabel: route(
    'GET /api/v1/apps/:app/relations/:relation/label',
    'reader',
    "A fact's label",
    { app, relation, key: jsonKey },
    label,
  ),
  labelFact: route(
    'PATCH /api/v1/apps/:app/relations/:relation/label',
    'labeller',
    "Change the given fields of a fact's label",
    { app, relation, key, ...change },
    label,
  ),
  listSamples: route(
    'GET /api/v1/apps/:app/samples',
    'reader',
    'Samples, the latest first',
    { app },
    z.array(sample),
  ),
  drawSample: route(
    'POST /api/v1/apps/:app/samples',
    'labeller',
    "Draw a sample of a relation's facts, or of the texts that they come from",
    {
      app,
      relation,
      strategy: sample.shape.strategy.exclude(['file']),
      threshold: z.number().min(0).max(1).default(0.9),
      size: z.int().min(1).max(1000).default(100),
      seed: z.int().optional().describe('Makes a draw of facts repeatable.'),
      containing: text
        .max(500)
        .optional()
        .describe('For texts: words of which each must hold one, between commas.'),
      name: text.max(200).optional(),
    },
    sample,
  ),
  getSample: route(
    'GET /api/v1/apps/:app/samples/:id',
    'reader',
    'A sample, and what it says so far',
    { app, id },
    sample,
  ),
  removeSample: route(
    'DELETE /api/v1/apps/:app/samples/:id',
    'labeller',
    'Remove a sample. Its labels stay.',
    { app, id },
    ok,
  ),
  listItems: route(
    'GET /api/v1/apps/:app/samples/:id/items',
    'reader',
    "A sample's items, with their labels",
    { app, id, ...paging },
    z.array(item),
  ),
  labelItem: route(
    'PATCH /api/v1/apps/:app/samples/:id/label',
    'labeller',
    "Change the given fields of an item's label",
    { app, id, key, ...change },
    ok,
  ),
};
