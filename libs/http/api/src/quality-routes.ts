import {
  accuracy,
  change,
  changes,
  evaluation,
  features,
  supervision,
  text,
} from '#review/results';
import { count, probability, route } from './route.js';
import { appName as app } from './schemas.js';

const of = { app, relation: text };

export const QUALITY_ROUTES = {
  getAccuracy: route(
    'GET /api/v1/apps/:app/quality/:relation/accuracy',
    'reader',
    "A variable relation's calibration, and its precision and recall at each threshold",
    {
      ...of,
      precision: probability.default(0.9).describe('The precision to find a threshold for.'),
    },
    accuracy.extend({ evaluation }),
  ),
  getFeatures: route(
    'GET /api/v1/apps/:app/quality/:relation/features',
    'reader',
    'The highest and the lowest of its learned weights',
    { ...of, limit: count.min(1).max(200).default(20) },
    features,
  ),
  getSupervision: route(
    'GET /api/v1/apps/:app/quality/:relation/supervision',
    'reader',
    "Its supervision rules' coverage, overlap and conflict",
    of,
    supervision,
  ),
  getChanges: route(
    'GET /api/v1/apps/:app/quality/:relation/changes',
    'reader',
    'Its facts that appeared, vanished or moved in the last run that inferred',
    {
      ...of,
      above: probability.default(0).describe('Only what is this probable counts as a fact.'),
      moved: probability.default(0.05).describe('The least change of probability to list.'),
      change: change.optional(),
      limit: count.min(1).max(200).default(20),
      offset: count.default(0),
    },
    changes,
  ),
};
