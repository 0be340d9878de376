import { counted } from '#diagnostics';
import { groundFactors, groundVariables } from '#grounding';
import { commitTask } from '#incremental';
import type { FactorsTask, VariablesTask } from '#plan';
import type { JobContext } from '#queue';

export async function variables(task: VariablesTask, context: JobContext): Promise<string> {
  let outcome = '';
  await commitTask(context.db, task, context.fingerprint, async () => {
    const { variables, labelled } = await groundVariables(context.db, task);
    outcome = `${counted(variables, 'variable')}, ${counted(labelled, 'label')}`;
  });
  return outcome;
}

export async function factors(task: FactorsTask, context: JobContext): Promise<string> {
  let outcome = '';
  await commitTask(context.db, task, context.fingerprint, async () => {
    const { factors, weights, output } = await groundFactors(context.db, task);
    outcome = `${counted(factors, 'factor')}, ${counted(weights, 'weight')}`;
    return output;
  });
  return outcome;
}
