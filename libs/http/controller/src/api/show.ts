import { CronExpressionParser } from 'cron-parser';
import { hidePassword } from '#base/database';
import {
  linkedFolder,
  type AppEntity,
  type RunEntity,
  type ScheduleEntity,
  type ShownTask,
} from '#engine/catalog';
import type { App, Run, RunTask, Schedule } from '#http/api';

// Converts entities to API responses. Fields are copied one by one, so that no secret leaks by
// accident.

export const showTime = (time: Date | null): string | null => time?.toISOString() ?? null;

export function showApp({ name, bundle, databaseUrl, submittedAt }: AppEntity): App {
  return {
    name,
    database: hidePassword(databaseUrl),
    folder: linkedFolder(bundle) ?? null,
    submittedAt: submittedAt.toISOString(),
  };
}

export function showRun(run: RunEntity): Run {
  const { id, app, schedule, status, cancelling, summary } = run;
  const times = { startedAt: showTime(run.startedAt), finishedAt: showTime(run.finishedAt) };
  const targets = [...run.request.targets];
  return {
    id,
    app,
    targets,
    redo: run.request.redo ?? false,
    schedule,
    local: run.bundle === null,
    status,
    cancelling,
    summary,
    createdAt: run.createdAt.toISOString(),
    ...times,
  };
}

export function showTask(task: ShownTask): RunTask {
  const { runId, name, reasons, status, progress, outcome, workers, workMs } = task;
  const times = { startedAt: task.startedAt.toISOString(), finishedAt: showTime(task.finishedAt) };
  return { run: runId, name, reasons, status, progress, outcome, workers, workMs, ...times };
}

export const nextTick = (cron: string, timeZone: string): Date =>
  CronExpressionParser.parse(cron, { tz: timeZone }).next().toDate();

export function showSchedule({
  id,
  app,
  cron,
  timeZone,
  targets,
  webhook,
  paused,
}: ScheduleEntity): Schedule {
  const next = paused ? null : showTime(nextTick(cron, timeZone));
  return {
    id,
    app,
    cron,
    timeZone,
    targets,
    webhook: webhook && new URL(webhook).origin,
    paused,
    next,
  };
}
