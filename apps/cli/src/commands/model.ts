import { relative } from 'node:path';
import type { Command } from 'commander';
import { counted } from '#base/diagnostics';
import { note } from '#base/terminal';
import { INFER_TASK, LEARN_TASK, MAP_TASK, PLOTS_TASK } from '#language/plan';
import {
  dropKeptWeights,
  keepWeights,
  listKeptWeights,
  stopUsingKeptWeights,
  useKeptWeights,
} from '#store/kept-weights';
import { requireAppFolder } from '#store/project';
import { carryOut } from '../running/run-command.js';
import { withApp } from '../session.js';

const STEPS = {
  ground: 'factorgraph',
  learn: LEARN_TASK,
  infer: INFER_TASK,
  map: MAP_TASK,
  calibration: PLOTS_TASK,
};

async function keep(name?: string): Promise<void> {
  const folder = await withApp('changes', ({ app, db }) => keepWeights(db, app.folder, name));
  note(`Kept the weights in ${relative('.', folder)}.`);
}

async function reuse(name?: string): Promise<void> {
  const count = await withApp('changes', ({ app, db }) => useKeptWeights(db, app.folder, name));
  note(
    `Runs will use these ${counted(count, 'weight')}, and 0 for any other, until \`deepdive model weights init\`.`,
  );
}

function drop(name?: string): void {
  note(`Deleted the weights in ${relative('.', dropKeptWeights(requireAppFolder(), name))}.`);
}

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
    .action(() => listKeptWeights(requireAppFolder()).forEach((name) => console.log(name)));
  weights
    .command('keep [name]')
    .description('save the learned weights in snapshot/model/weights/NAME, or in a folder with a /')
    .action(keep);
  weights
    .command('reuse [name]')
    .description('use kept weights (default: the newest) instead of learning')
    .action(reuse);
  weights
    .command('init')
    .description('go back to learning')
    .action(() => withApp('changes', ({ db }) => stopUsingKeptWeights(db)));
  weights
    .command('drop [name]')
    .description('delete kept weights (default: the newest)')
    .action(drop);
}
