import type { Column } from '#base/sql';
import type { FunctionDeclaration, Reasoner, ReasonerCall, Relation } from '#language/ddlog';
import type { AppDescription } from './app-description.js';
import { digest } from './digest.js';
import type { Draft, ReasonTask } from './task.js';

export function reasonTask(
  app: AppDescription,
  relation: Relation,
  { implementation, annotations }: FunctionDeclaration,
  { function: name, input }: ReasonerCall,
  outputs: readonly Column[],
): Draft<ReasonTask> {
  const calls = app.program.relations
    .flatMap(({ calls }) => calls)
    .filter((call) => call.function === name);
  const options = annotations.find((annotation) => annotation.name === 'options')?.args ?? {};
  const step = {
    reasoner: implementation.format as Reasoner,
    path: implementation.command,
    output: { name: relation.name, columns: outputs },
    options,
    seed: app.settings.inference.seed,
  };
  return {
    kind: 'reason',
    name: `reason/${name}${calls.length > 1 ? `/${digest([relation.name, input.reads]).slice(0, 6)}` : ''}`,
    definition: { 'its declaration': digest(step), ...app.udfFiles.get(name) },
    reads: input.reads,
    writes: [],
    uses: [],
    function: name,
    ...step,
  };
}
