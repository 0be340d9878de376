import { z } from 'zod';
import { text } from '#review/results';
import { LABEL_ROUTES } from './label-routes.js';
import { QUALITY_ROUTES } from './quality-routes.js';
import { REPORT_ROUTES } from './report-routes.js';
import { count, flag, limit, ok, paging, probability, route, type Route } from './route.js';
import * as schemas from './schemas.js';
import { SEARCH_ROUTES } from './search-routes.js';

const [app, id] = [schemas.appName, count];

/** Every route of the controller. The server, its OpenAPI document and the client all follow from this. */
export const ROUTES = {
  health: route('GET /healthz', null, 'Whether the process is up', {}, ok),
  ready: route('GET /readyz', null, 'Whether the catalog and the queue answer', {}, ok),
  metrics: route('GET /metrics', 'reader', 'Metrics for Prometheus', {}, z.string(), {
    gives: 'text/plain',
  }),
  openApi: route(
    'GET /api/v1/openapi.json',
    'reader',
    'This document',
    {},
    z.record(z.string(), z.unknown()),
  ),

  createTicket: route(
    'POST /api/v1/tickets',
    'reader',
    'Get a ticket, with which a browser can sign in once, within five minutes',
    {},
    z.object({ ticket: z.string() }),
  ),
  signIn: route(
    'POST /api/v1/session',
    'reader',
    'Trade a token or a ticket for a session, which stands for the token for 30 days',
    {},
    z.object({ session: z.string() }),
  ),
  getSession: route(
    'GET /api/v1/session',
    'reader',
    "The name and the role of the caller's token",
    {},
    z.object({ name: z.string(), role: z.enum(schemas.ROLES) }),
  ),
  signOut: route('DELETE /api/v1/session', 'reader', "End the caller's session", {}, ok),

  listMissingBlobs: route(
    'POST /api/v1/blobs/missing',
    'operator',
    "The digests of a bundle's files that have yet to be sent",
    { bundle: schemas.bundle },
    z.array(z.string()),
  ),
  putBlob: route(
    'PUT /api/v1/blobs/:digest',
    'operator',
    "Send a file's contents",
    { digest: schemas.sha256 },
    ok,
    {
      takes: 'application/octet-stream',
    },
  ),
  submitApp: route(
    'PUT /api/v1/apps/:app',
    'operator',
    'Submit an app. Without a database, the controller provides one.',
    { app, bundle: schemas.bundle, databaseUrl: text.min(1).optional() },
    schemas.app,
  ),
  linkApp: route(
    'PUT /api/v1/apps/:app/folder',
    'operator',
    "Have an app run in its folder on the controller's machine, with its files as they are then",
    { app, folder: text, databaseUrl: text },
    schemas.app,
  ),
  removeApp: route(
    'DELETE /api/v1/apps/:app',
    'operator',
    'Remove an app with its schedules and its history. A database that it named stays.',
    {
      app,
      dropDatabase: flag.describe('Needed if the controller made it a database, which goes too.'),
    },
    ok,
  ),
  getDatabase: route(
    'GET /api/v1/apps/:app/database',
    'operator',
    'The URL, with its password, of the database that the controller provides for an app',
    { app },
    z.object({ url: z.string() }),
  ),
  listApps: route('GET /api/v1/apps', 'reader', 'The apps', {}, z.array(schemas.app)),
  getPlan: route(
    'GET /api/v1/apps/:app/plan',
    'reader',
    "An app's tasks, and which are stale and why",
    { app },
    z.array(schemas.plannedTask),
  ),
  getTask: route(
    'GET /api/v1/apps/:app/task',
    'reader',
    "A task's rules, SQL and history",
    { app, task: text },
    schemas.taskDetails,
  ),
  listFailedRows: route(
    'GET /api/v1/apps/:app/failed-rows',
    'reader',
    "A page of the rows that a task's UDF failed on",
    { app, task: text, ...paging },
    schemas.failedRows,
  ),
  listRelations: route(
    'GET /api/v1/apps/:app/relations',
    'reader',
    "An app's relations",
    { app },
    z.array(schemas.relation),
  ),
  getRows: route(
    'GET /api/v1/apps/:app/relations/:relation',
    'reader',
    "A page of a relation's rows, or of R_inference, R_map or R_calibration",
    { app, relation: text, ...paging },
    schemas.page,
  ),
  getFacts: route(
    'GET /api/v1/apps/:app/facts/:relation',
    'reader',
    "A page of a variable relation's facts, most probable first",
    {
      app,
      relation: text,
      above: probability.default(0),
      ...paging,
    },
    schemas.page,
  ),
  listPlots: route(
    'GET /api/v1/apps/:app/plots',
    'reader',
    "An app's calibration plots",
    { app },
    z.array(z.object({ relation: z.string(), png: z.base64() })),
  ),

  startRun: route(
    'POST /api/v1/apps/:app/runs',
    'operator',
    'Queue a run of an app as it was last submitted',
    { app, ...schemas.runRequest.shape },
    schemas.run,
  ),
  listRuns: route(
    'GET /api/v1/runs',
    'reader',
    'Runs, newest first',
    { app: app.optional(), before: id.optional(), limit },
    z.array(schemas.run),
  ),
  getRun: route('GET /api/v1/runs/:id', 'reader', 'A run', { id }, schemas.run),
  cancelRun: route(
    'POST /api/v1/runs/:id/cancel',
    'operator',
    'Ask a run to stop',
    { id },
    schemas.run,
  ),
  listTasks: route(
    'GET /api/v1/runs/:id/tasks',
    'reader',
    'The tasks that a run has begun',
    { id },
    z.array(schemas.task),
  ),
  getLogs: route(
    'GET /api/v1/runs/:id/logs',
    'reader',
    "A page of a run's log, or of one task's part in it",
    { id, task: text.optional(), after: count.default(0), limit },
    z.array(schemas.logEntry),
  ),
  streamRun: route(
    'GET /api/v1/runs/:id/events',
    'reader',
    "A run's log and progress as server-sent events, until it ends",
    { id, after: count.default(0) },
    schemas.streamed,
    { gives: 'text/event-stream' },
  ),

  listSchedules: route(
    'GET /api/v1/schedules',
    'reader',
    'The schedules',
    {},
    z.array(schemas.schedule),
  ),
  addSchedule: route(
    'POST /api/v1/schedules',
    'operator',
    'Add a schedule',
    schemas.newSchedule.shape,
    schemas.schedule,
  ),
  updateSchedule: route(
    'PATCH /api/v1/schedules/:id',
    'operator',
    'Pause or resume a schedule',
    { id, paused: z.boolean() },
    schemas.schedule,
  ),
  removeSchedule: route(
    'DELETE /api/v1/schedules/:id',
    'operator',
    'Remove a schedule',
    { id },
    ok,
  ),

  listWorkers: route(
    'GET /api/v1/workers',
    'reader',
    'The workers that are up',
    {},
    z.array(schemas.worker),
  ),
  listQueues: route(
    'GET /api/v1/queues',
    'reader',
    'The jobs in each queue',
    {},
    z.array(z.object({ name: z.string(), waiting: z.int(), active: z.int() })),
  ),

  ...SEARCH_ROUTES,
  ...QUALITY_ROUTES,
  ...LABEL_ROUTES,
  ...REPORT_ROUTES,
};

export type RouteName = keyof typeof ROUTES;
/**
 * A route's input as the caller gives it. `Input` is the same after parsing and defaults, and
 * `Output` is the response.
 */
export type Given<Name extends RouteName> = z.input<(typeof ROUTES)[Name]['input']>;
export type Input<Name extends RouteName> = z.output<(typeof ROUTES)[Name]['input']>;
export type Output<Name extends RouteName> = z.output<(typeof ROUTES)[Name]['output']>;

export const pathParameters = ({ path }: Route): string[] =>
  [...path.matchAll(/:(\w+)/g)].map(([, name]) => name);
