import { describeError } from '#base/diagnostics';
import { interruptibly, note } from '#base/terminal';
import type { RunRequest } from '#engine/catalog';
import { PLOTS_TASK } from '#language/plan';
import { requireAppFolder, savePlots } from '#store/project';
import { followRun } from '../fleet/follow-run.js';
import { connectClient } from '../fleet/remote.js';
import { submitApp } from '../fleet/submit-app.js';

/** Submits the app to the controller. Unless it `detach`es, it follows the run, and Ctrl-C cancels that. */
export async function runRemotely(request: RunRequest, detach = false): Promise<void> {
  const client = connectClient();
  const app = await submitApp(client, request.targets);
  const { id } = await client.call('startRun', { app, ...request, targets: [...request.targets] });
  note(`Submitted run ${id} of ${app}.`);
  if (detach) return console.log(id);
  await interruptibly((signal) => {
    signal.addEventListener('abort', () => {
      client
        .call('cancelRun', { id })
        .catch((error: unknown) => note(`error: ${describeError(error)}`));
    });
    return followRun(client, id);
  });
  if (!(await client.call('listTasks', { id })).some(({ name }) => name === PLOTS_TASK)) return;
  const plots = await client.call('listPlots', { app });
  await savePlots(
    requireAppFolder(),
    plots.map(({ relation, png }) => ({ relation, png: Buffer.from(png, 'base64') })),
  );
}
