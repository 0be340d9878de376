import { z } from 'zod';
import { explanation, factKey, searchable, searchResults, text } from '#review/results';
import { count, probability, route } from './route.js';
import { appName as app } from './schemas.js';

const search = {
  app,
  relation: text,
  q: text.max(2000).default(''),
  above: probability.default(0).describe('The least probability.'),
  below: probability.default(1).describe('The greatest probability.'),
  sort: text.optional().describe('A column or `dd_certainty`, after `-` for descending order.'),
};

export const jsonKey = z
  .string()
  .transform((json, context): unknown => {
    try {
      return JSON.parse(json);
    } catch {
      context.addIssue('must be a JSON object');
      return z.NEVER;
    }
  })
  .pipe(factKey);

export const SEARCH_ROUTES = {
  listSearchable: route(
    'GET /api/v1/apps/:app/search',
    'reader',
    "An app's relations, as search shows them",
    { app },
    z.array(searchable),
  ),
  search: route(
    'GET /api/v1/apps/:app/search/:relation',
    'reader',
    "A page of a relation's rows that match a query; ask again while `indexing`",
    { ...search, limit: count.min(1).max(200).default(20), offset: count.default(0) },
    z.discriminatedUnion('indexing', [searchResults, z.object({ indexing: z.literal(true) })]),
  ),
  exportSearch: route(
    'GET /api/v1/apps/:app/search/:relation/export',
    'reader',
    'Every row that matches a query, with the text that it came from',
    { ...search, format: z.enum(['csv', 'tsv', 'json']).default('csv') },
    z.string(),
    { gives: 'text/plain' },
  ),
  explainFact: route(
    'GET /api/v1/apps/:app/explanations/:relation',
    'reader',
    'Why a fact has its probability',
    {
      app,
      relation: text,
      key: jsonKey.describe("A JSON object of the fact's columns, as texts."),
    },
    explanation,
  ),
};
