import type { Relation } from '#language/ddlog';
import type { AppDescription } from './app-description.js';
import { reasonTask } from './kinds/reason.js';
import { udfTask } from './kinds/udf.js';
import type { Draft } from './task-kind.js';

/** A task for each function call that adds to a relation. A call written twice is here twice. */
export function callTasks(app: AppDescription, relation: Relation): Draft[] {
  return relation.calls.map((call) => {
    const declaration = app.program.functions.find(({ name }) => name === call.function)!;
    return 'options' in call
      ? udfTask(app, relation, declaration, call)
      : reasonTask(app, relation, declaration, call);
  });
}
