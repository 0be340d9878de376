import type { RunRequest } from '#catalog';
import { describeError, ReportedError } from '#diagnostics';
import { PLOTS_TASK } from '#plan';
import { planApp, processCount, savePlots } from '#project';
import { prepareRun, runInStages, RunTally, startUdfsAhead, type RunObserver } from '#running';
import { endUnusedUdfs } from '#udf';
import { note } from '../output/note.js';
import { ProgressDisplay } from '../output/progress-display.js';
import type { Session } from '../session.js';
import { interruptibly } from './interruption.js';
import type { LocalEngine } from './local-engine.js';

/** Carries out a request in this process. The session must hold the app's turn. */
export async function runLocally(
  { app, db, databaseUrl }: Session,
  request: RunRequest,
): Promise<void> {
  const workspace = { folder: app.folder, databaseUrl, processes: processCount() };
  const [display, tally] = [new ProgressDisplay(), new RunTally()];
  const observer: RunObserver = {
    started: display.started.bind(display),
    progressed: display.progressed.bind(display),
    logged: display.logged.bind(display),
    finished(task, status, outcome) {
      display.finished(task, status, outcome);
      tally.add(task, status, outcome);
    },
  };
  let engine: LocalEngine | undefined;

  await prepareRun(db, app, request, note);
  const { status, tasks } = await interruptibly((signal) =>
    runInStages({
      db,
      app,
      targets: request.targets,
      note,
      replan: () => planApp(app.folder),
      async run({ source }, tasks) {
        startUdfsAhead(tasks, workspace);
        // Nest is slow to load, so a run with nothing to do does without it.
        engine ??= await (
          await import('./local-engine.js')
        ).startLocalEngine(db, workspace, request);
        return engine.walk({ source, tasks, observer, signal });
      },
    }),
  )
    .catch(async (error: unknown) => {
      await engine?.close('failed', `error: ${describeError(error)}`).catch(() => {});
      throw error;
    })
    .finally(() => display.close());
  await Promise.all([
    endUnusedUdfs(),
    engine?.close(status, tally.summary(status, performance.now())),
  ]);
  if (status !== 'succeeded') throw new ReportedError(tally.summary(status, 0));
  if (tasks.some(({ name }) => name === PLOTS_TASK)) {
    await savePlots(app.folder, await (await import('#grounding')).readPlots(db));
  }
  note(tally.summary(status, performance.now()));
}
