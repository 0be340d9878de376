import { counted } from '#base/diagnostics';
import { plainOutcome, type JobContext, type TaskOutcome } from '#engine/jobs';
import type { PlotsTask } from '#language/plan';
import { countCalibration, drawCalibrationPlot } from '#review/evaluation';
import { storePlots, type Plot } from '#store/grounding';
import { commitTask } from '#store/incremental';

export async function plots(
  task: PlotsTask,
  { db, fingerprint }: JobContext,
): Promise<TaskOutcome> {
  const drawn: Plot[] = [];
  await commitTask(db, task, fingerprint, async () => {
    for (const relation of task.relations) {
      const { name } = relation;
      const png = await drawCalibrationPlot(name, await countCalibration(db, relation));
      drawn.push({ relation: name, png });
    }
    await storePlots(db, drawn);
  });
  return plainOutcome(`${counted(drawn.length, 'plot')} in run/model/calibration-plots`);
}
