import { groundedTable, variablesTable, type InferenceRule } from '#language/ddlog';
import { digest } from '../digest.js';
import { modelOf } from '../model.js';
import type { TaskBase, TaskKind } from '../task-kind.js';

/** Grounds one inference rule. */
export interface FactorsTask extends TaskBase {
  readonly kind: 'factors';
  readonly rule: InferenceRule;
}

export const factors: TaskKind<FactorsTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'result',
  appFiles: () => 'none',
  plan: ({ program }) =>
    (modelOf(program)?.rules ?? []).map(({ task, rule }) => {
      const heads = rule.heads.map(({ relation }) =>
        (rule.byCategory ? variablesTable : groundedTable)(relation),
      );
      return {
        kind: 'factors',
        name: task,
        definition: { rule: digest(rule) },
        reads: [...new Set([...rule.factors.reads, ...heads])],
        writes: [],
        uses: [],
        rule,
      };
    }),
  queries: ({ rule }) => [rule.factors],
};
