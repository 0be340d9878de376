import { counted } from '#diagnostics';
import { drawCalibrationPlot } from '#evaluation';
import { countCalibration, storePlots, type Plot } from '#grounding';
import { commitTask } from '#incremental';
import type { PlotsTask } from '#plan';
import type { JobContext } from '#queue';

export async function plots(task: PlotsTask, { db, fingerprint }: JobContext): Promise<string> {
  const drawn: Plot[] = [];
  await commitTask(db, task, fingerprint, async () => {
    for (const { name } of task.relations) {
      const png = await drawCalibrationPlot(name, await countCalibration(db, name));
      drawn.push({ relation: name, png });
    }
    await storePlots(db, drawn);
  });
  return `${counted(drawn.length, 'plot')} in run/model/calibration-plots`;
}
