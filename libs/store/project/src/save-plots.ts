import { mkdir, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';

export async function savePlots(
  app: string,
  plots: readonly { relation: string; png: Buffer }[],
): Promise<void> {
  const folder = join(app, 'run', 'model', 'calibration-plots');
  await mkdir(folder, { recursive: true });
  for (const { relation, png } of plots)
    await writeFile(join(folder, basename(`${relation}.png`)), png);
}
