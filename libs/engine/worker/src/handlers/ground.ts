import { counted } from '#base/diagnostics';
import { outcomeOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import { variablesTable } from '#language/ddlog';
import type { FactorsTask, VariablesTask } from '#language/plan';
import { groundFactors, groundVariables } from '#store/grounding';
import { commitChanges, countRows } from '#store/incremental';

export async function variables(task: VariablesTask, { db }: JobContext): Promise<TaskOutcome> {
  const written = await commitChanges(db, task, (changes) => groundVariables(db, task, changes));
  let count = 0;
  for (const { name } of task.relations) count += await countRows(db, variablesTable(name));
  return outcomeOf(counted(count, 'variable'), written);
}

export async function factors(task: FactorsTask, { db }: JobContext): Promise<TaskOutcome> {
  const written = await commitChanges(db, task, (changes) => groundFactors(db, task, changes));
  return outcomeOf(counted(written.rows, 'factor'), [written]);
}
