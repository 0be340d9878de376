import { z } from 'zod';
import { text } from '#review/results';

/** Each may do all that the ones before it may. */
export const ROLES = ['reader', 'labeller', 'operator'] as const;
export type Role = (typeof ROLES)[number];

export const appName = z
  .string()
  .regex(/^[a-z0-9_][a-z0-9_-]{0,39}$/, 'must be 1 to 40 of a-z, 0-9, _ and -');
export const sha256 = z.string().regex(/^[0-9a-f]{64}$/, 'must be a SHA-256 in hexadecimal');

const time = z.iso.datetime();
const ending = z.enum(['succeeded', 'failed', 'cancelled']);

export const bundle = z.object({
  version: z.int(),
  files: z.array(
    z.object({
      path: text.max(1024),
      digest: sha256,
      size: z.int().min(0),
      executable: z.boolean(),
    }),
  ),
});

export const app = z.object({
  name: z.string(),
  database: z.string().describe('Its URL, without the password.'),
  folder: z.string().nullable().describe('Where it runs, if it is linked and not submitted.'),
  submittedAt: time,
});

export const runRequest = z.strictObject({
  targets: z.array(text).default([]).describe('Relations or tasks. None stands for the whole app.'),
  redo: z.boolean().optional().describe('Run them even if they are up to date or pinned.'),
  refresh: z.boolean().optional().describe("Run relations' input scripts again."),
});

export const run = z.object({
  id: z.int(),
  app: z.string(),
  targets: z.array(z.string()),
  redo: z.boolean(),
  schedule: z.int().nullable(),
  local: z
    .boolean()
    .describe('Whether a command in a linked folder ran it, and not the controller.'),
  status: z.enum(['queued', 'running', ...ending.options]),
  cancelling: z.boolean().describe('Whether it has been asked to stop.'),
  summary: z.string().nullable(),
  createdAt: time,
  startedAt: time.nullable(),
  finishedAt: time.nullable(),
});

export const progress = z.object({
  unit: z.enum(['rows', 'epochs', 'rounds']),
  done: z.number(),
  fraction: z.number().optional().describe('How much of the work that is, where it is known.'),
});

export const task = z.object({
  run: z.int(),
  name: z.string(),
  reasons: z.array(z.string()).describe('Why it was stale.'),
  status: z.enum(['running', ...ending.options]),
  progress: progress.nullable(),
  outcome: z.string().nullable().describe('What it made, or why it failed.'),
  workers: z.array(z.string()),
  workMs: z.number().describe('The time that workers spent on it.'),
  startedAt: time,
  finishedAt: time.nullable(),
});

export const plannedTask = z.object({
  name: z.string(),
  kind: z.string(),
  needs: z.array(z.string()),
  state: z.enum(['fresh', 'stale', 'maybe', 'pinned', 'not-needed']),
  reasons: z.array(z.string()),
  relations: z
    .array(z.object({ name: z.string(), rows: z.number().nullable() }))
    .describe('Those that it fills. One that has not been made has null rows.'),
  last: task.nullable().describe('When it last ran, which may be now.'),
});

export const taskDetails = z.object({
  rules: z
    .array(z.object({ line: z.int(), text: z.string() }))
    .describe('Its statements in app.ddlog.'),
  sql: z.array(z.string()),
  files: z.array(z.string()).describe('What it loads or runs.'),
  history: z.array(task).describe('The last times that it ran, newest first.'),
});

export const failedRows = z.object({
  total: z.int(),
  rows: z.array(
    z.object({ row: z.string().describe("The UDF's arguments, as JSON."), error: z.string() }),
  ),
});

export const runEvent = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('note'), text: z.string() }),
  z.object({ kind: z.literal('started'), task: z.string(), reasons: z.array(z.string()) }),
  z.object({ kind: z.literal('logged'), task: z.string(), line: z.string() }),
  z.object({ kind: z.literal('finished'), task: z.string(), status: ending, summary: z.string() }),
]);

export const logEntry = z.object({ id: z.int(), at: time, event: runEvent });

/** A message of a run's event stream, which ends with `ended`. */
export const streamed = z.discriminatedUnion('kind', [
  logEntry.extend({ kind: z.literal('entry') }),
  z.object({ kind: z.literal('progress'), task: z.string(), progress }),
  z.object({ kind: z.literal('ended'), run }),
]);

export const newSchedule = z.strictObject({
  app: appName,
  cron: text.describe('Five fields, or six with seconds first.'),
  timeZone: text.default('UTC'),
  targets: z.array(text).default([]),
  webhook: z
    .url({ protocol: /^https?$/ })
    .pipe(text)
    .optional()
    .describe('Gets a POST when a run fails.'),
});

export const schedule = z.object({
  id: z.int(),
  app: z.string(),
  cron: z.string(),
  timeZone: z.string(),
  targets: z.array(z.string()),
  webhook: z.string().nullable().describe('Its origin only, since the rest may be a secret.'),
  paused: z.boolean(),
  next: time.nullable(),
});

export const worker = z.object({
  id: z.string(),
  queues: z.array(z.string()),
  slots: z.int(),
  busy: z.int(),
  jobsDone: z.int(),
  draining: z.boolean(),
});

export const relation = z.object({
  name: z.string(),
  variable: z.boolean(),
  rows: z.number().nullable().describe('Null if it has not been made.'),
});

export const page = z.object({
  columns: z.array(z.object({ name: z.string(), type: z.string() })),
  rows: z.array(z.record(z.string(), z.unknown())).describe('A bigint or a numeric is a string.'),
  nextOffset: z.int().nullable(),
});

export const problem = z.object({ message: z.string(), hint: z.string().optional() });

export type App = z.infer<typeof app>;
export type LogEntry = z.infer<typeof logEntry>;
export type Page = z.infer<typeof page>;
export type PlannedTask = z.infer<typeof plannedTask>;
export type Progress = z.infer<typeof progress>;
export type Run = z.infer<typeof run>;
export type RunEvent = z.infer<typeof runEvent>;
export type RunTask = z.infer<typeof task>;
export type Schedule = z.infer<typeof schedule>;
export type Streamed = z.infer<typeof streamed>;
export type Worker = z.infer<typeof worker>;
