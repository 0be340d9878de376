import { z } from 'zod';
import { count, paging, route } from './route.js';
import { appName as app } from './schemas.js';

const takenAt = z.iso.datetime();
const value = z.union([z.number(), z.string(), z.boolean(), z.null()]);

const block = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('markdown'), text: z.string() }),
  z.object({
    kind: z.literal('table'),
    columns: z.array(z.object({ name: z.string(), numeric: z.boolean() })),
    rows: z.array(z.array(z.string().nullable())),
    truncated: z.boolean(),
    chart: z
      .object({ type: z.enum(['bar', 'line', 'scatter']), x: z.string(), y: z.array(z.string()) })
      .optional(),
  }),
]);

const report = z.object({
  name: z
    .string()
    .describe('Its template and the parameters that it was given: the same in every snapshot.'),
  title: z.string(),
  section: z.string().nullable(),
  parameters: z.record(z.string(), z.string()),
  blocks: z.array(block),
  values: z.record(z.string(), value),
  error: z.string().nullable(),
  log: z.array(z.string()),
});

const trend = z.object({
  report: z.string(),
  name: z.string(),
  points: z.array(z.object({ snapshot: z.int(), takenAt, value })),
});

export type SnapshotReport = z.infer<typeof report>;
export type Trend = z.infer<typeof trend>;

export const REPORT_ROUTES = {
  listSnapshots: route(
    'GET /api/v1/apps/:app/snapshots',
    'reader',
    "Snapshots of the app's own reports, the latest first. Redo the task `report-snapshot` to take one.",
    { app, ...paging },
    z.array(z.object({ id: z.int(), takenAt, reports: z.int(), failed: z.int() })),
  ),
  getSnapshot: route(
    'GET /api/v1/apps/:app/snapshots/:id',
    'reader',
    'A snapshot, with its reports',
    { app, id: count },
    z.object({ id: z.int(), takenAt, reports: z.array(report) }),
  ),
  listTrends: route(
    'GET /api/v1/apps/:app/trends',
    'reader',
    "The reports' values over the last 200 snapshots",
    { app },
    z.array(trend),
  ),
};
