import type { Command } from 'commander';
import { INFER_TASK, LEARN_TASK, MAP_TASK, PLOTS_TASK } from '#language/plan';
import { requireAppFolder } from '#store/project';
import {
  dropWeights,
  forgetReuse,
  keepWeights,
  listWeights,
  reuseWeights,
} from '../kept-weights.js';
import { carryOut } from '../running/run-command.js';
import { withApp } from '../session.js';

const STEPS = {
  ground: 'factorgraph',
  learn: LEARN_TASK,
  infer: INFER_TASK,
  map: MAP_TASK,
  calibration: PLOTS_TASK,
};

export function define(command: Command): void {
  command.description('Runs a step of the model again, or keeps and reuses its weights.');
  for (const [step, name] of Object.entries(STEPS)) {
    const targets = [`model/${name}`];
    command
      .command(step)
      .description(`the same as \`deepdive redo ${name}\``)
      .action(() => carryOut({ targets, redo: true }));
  }
  const weights = command.command('weights').description('train once, and apply to other data');
  weights
    .command('list', { isDefault: true })
    .description('list the kept weights, newest first')
    .action(() => listWeights(requireAppFolder()).forEach((name) => console.log(name)));
  weights
    .command('keep [name]')
    .description('save the learned weights in snapshot/model/weights/NAME, or in a folder with a /')
    .action((name?: string) => withApp('changes', (session) => keepWeights(session, name)));
  weights
    .command('reuse [name]')
    .description('use kept weights (default: the newest) instead of learning')
    .action((name?: string) => withApp('changes', (session) => reuseWeights(session, name)));
  weights
    .command('init')
    .description('go back to learning')
    .action(() => withApp('changes', forgetReuse));
  weights
    .command('drop [name]')
    .description('delete kept weights (default: the newest)')
    .action((name?: string) => dropWeights(requireAppFolder(), name));
}
