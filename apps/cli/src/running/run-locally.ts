import { describeError, ReportedError } from '#base/diagnostics';
import { interruptibly, note } from '#base/terminal';
import type { RunRequest } from '#engine/catalog';
import type { LocalEngine } from '#engine/local';
import { startUdfsAhead } from '#engine/processes';
import { prepareRun, runInStages, RunTally, type RunObserver } from '#engine/runs';
import { endUnusedUdfs } from '#functions/udf';
import { PLOTS_TASK } from '#language/plan';
import { planApp, processCount, savePlots } from '#store/project';
import { warnOfEmbeddedLabels } from '../carry-labels.js';
import { ProgressDisplay } from '../output/progress-display.js';
import type { Session } from '../session.js';

/** Carries out a request in this process. The session must hold the app's run lock. */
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

  await warnOfEmbeddedLabels({ folder: app.folder, databaseUrl, db });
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
        engine ??= await (await import('#engine/local')).startLocalEngine(db, workspace, request);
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
    await savePlots(app.folder, await (await import('#store/grounding')).readPlots(db));
  }
  note(tally.summary(status, performance.now()));
}
