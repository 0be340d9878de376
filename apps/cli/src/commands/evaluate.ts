import type { Command } from 'commander';
import { note } from '#base/terminal';
import { evaluate } from '#review/labelling';
import type { Evaluation } from '#review/results';
import { variableNamed } from '#review/search';
import { printEvaluation } from '../output/evaluation.js';
import { parseProbability } from '../probability-option.js';
import { withApp, type Session } from '../session.js';

interface Flags {
  readonly threshold: number;
  readonly gold?: string;
  readonly json?: boolean;
  readonly minPrecision?: number;
  readonly minRecall?: number;
}

/** Weights are summed in floating point, and 9 of 10 must still count as 0.9. */
const ROUNDING = 1e-9;

function failureOf(evaluation: Evaluation, name: 'precision' | 'recall', least?: number): string[] {
  if (least === undefined) return [];
  const figure = evaluation[name];
  if (!figure) return [`--min-${name} ${least} is not met: ${name} cannot be measured`];
  if (figure.estimate >= least - ROUNDING) return [];
  return [`--min-${name} ${least} is not met: ${name} is ${Number(figure.estimate.toFixed(4))}`];
}

async function run({ app, db }: Session, name: string, flags: Flags): Promise<void> {
  const { threshold, gold, minPrecision, minRecall } = flags;
  const relation = variableNamed(app.program, name);
  const precision = minPrecision ?? 0.9;
  const evaluation = await evaluate(db, app, relation, { threshold, precision, gold });
  if (flags.json) console.log(JSON.stringify(evaluation, null, 2));
  else printEvaluation(evaluation);
  const failures = [
    ...failureOf(evaluation, 'precision', minPrecision),
    ...failureOf(evaluation, 'recall', minRecall),
  ];
  for (const failure of failures) note(failure);
  if (failures.length > 0) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description("Measures a relation's precision, recall and calibration against people's labels.")
    .argument('<relation>', 'a relation of random variables')
    .option(
      '--threshold <probability>',
      'count what is this probable as found',
      parseProbability,
      0.5,
    )
    .option('--gold <file>', 'score against a complete answer key, instead of the saved labels')
    .option('--json', 'print one JSON object')
    .option(
      '--min-precision <share>',
      'exit with 1 unless precision is this high; also the precision to find a threshold for (default: 0.9)',
      parseProbability,
    )
    .option('--min-recall <share>', 'exit with 1 unless recall is this high', parseProbability)
    .action((name: string, flags: Flags) =>
      withApp('reads', (session) => run(session, name, flags)),
    );
}
