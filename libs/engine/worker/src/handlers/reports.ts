import { counted } from '#base/diagnostics';
import { plainOutcome, type JobContext, type TaskOutcome } from '#engine/jobs';
import { fingerprintOf, type ReportsTask } from '#language/plan';
import { commitTask, readState } from '#store/incremental';
import { processContext } from '../process-context.js';

/** A report that fails is a warning: the app's results are good without it. */
export async function reports(task: ReportsTask, context: JobContext): Promise<TaskOutcome> {
  const { db, log } = context;
  // Loaded late, so that an app with no reports does not wait for them.
  const { prepareLabels } = await import('#review/labelling');
  const { makeReports, saveSnapshot } = await import('#review/reports');
  await prepareLabels(db);
  const fingerprint = fingerprintOf(task, await readState(db, [task]));
  const made = await makeReports(db, processContext(task, context));
  let snapshot = 0;
  await commitTask(db, task, fingerprint, async () => {
    snapshot = await saveSnapshot(db, made);
  });
  const failed = made.filter(({ error }) => error !== null);
  for (const { name, error } of failed) log(`warning: the report ${name} failed: ${error}`);
  const failures = failed.length > 0 ? `, of which ${failed.length} failed` : '';
  return plainOutcome(`snapshot ${snapshot}: ${counted(made.length, 'report')}${failures}`);
}
