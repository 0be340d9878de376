import type { Connection } from '#base/database';
import type { SourceFile } from '#base/diagnostics';
import type { Program, Relation } from '#language/ddlog';
import type { InferTask, Model, Task } from '#language/plan';
import { factorsTable } from '#store/grounding';
import { factorColumns } from './factor-rows.js';
import { describeTables, hasColumns } from './tables.js';

/** What search, explanations and evaluation need to know of an app. */
export interface App {
  readonly program: Program;
  readonly source: SourceFile;
  readonly tasks: readonly Task[];
}

export const inferTaskOf = ({ tasks }: App): InferTask | undefined =>
  tasks.find((task) => task.kind === 'infer');

/** The relations that a relation's rows follow from, nearest first. */
export function upstreamOf({ program }: App, relation: Relation): Relation[] {
  const found = new Set([relation]);
  for (const { rules, calls } of found) {
    const reads = [...rules, ...calls.map(({ input }) => input)].flatMap(({ reads }) => reads);
    for (const other of program.relations) if (reads.includes(other.name)) found.add(other);
  }
  return [...found];
}

/**
 * The inference rules with a relation in their head, whose factor tables match their present
 * definitions.
 */
export async function groundedRules(
  db: Connection,
  app: App,
  { name }: Relation,
): Promise<Model['rules']> {
  const rules = (inferTaskOf(app)?.model.rules ?? []).filter(({ rule }) =>
    rule.heads.some(({ relation }) => relation === name),
  );
  const tables = await describeTables(
    db,
    rules.map(({ task }) => factorsTable(task)),
  );
  return rules.filter((each) =>
    hasColumns(tables.get(factorsTable(each.task)), factorColumns(each)),
  );
}

export const isCategorical = ({ variable }: Relation): boolean => variable!.categories.length > 0;
