import { groundedTable, variablesTable, type InferenceRule, type Program } from '#language/ddlog';
import { HOLDOUT_TABLE, OBSERVATION_TABLE } from './names.js';
import type { Table } from './task-kind.js';

export interface VariableRelation extends Table {
  readonly keys: readonly string[];
  readonly categories: readonly string[];
}

/** What it takes to read the factor graph back from the tables that grounding wrote. */
export interface Model {
  readonly relations: readonly VariableRelation[];
  readonly rules: readonly { readonly task: string; readonly rule: InferenceRule }[];
}

export function hasHardRules({ rules }: Model): boolean {
  return rules.some(({ rule }) => rule.weight.kind === 'hard');
}

/** Whether any rule ties one variable to another. */
export function hasTies({ rules }: Model): boolean {
  return rules.some(({ rule }) => rule.heads.length > 1);
}

/** The rules that have a relation in their head. */
export function rulesOn({ rules }: Model, { name }: VariableRelation): Model['rules'] {
  return rules.filter(({ rule }) => rule.heads.some(({ relation }) => relation === name));
}

/** The relations that `@votes` names. */
export function votedRelations(model: Model): VariableRelation[] {
  return model.relations.filter((each) => rulesOn(model, each).some(({ rule }) => rule.votes));
}

/** Ids follow the order of names, so that reordering the program leaves the graph as it is. */
function byName<T extends { readonly name: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

/** A program's variables and inference rules, unless it has no random variable. */
export function modelOf(program: Program): Model | undefined {
  const relations = byName(program.relations).flatMap(({ name, columns, variable }) => {
    const typed = columns.map(({ name, type = 'text' }) => ({ name, type }));
    return variable ? [{ name, columns: typed, ...variable }] : [];
  });
  const rules = byName(program.inferenceRules).map((rule) => ({
    task: `ground/factors/${rule.name}`,
    rule,
  }));
  return relations.length > 0 ? { relations, rules } : undefined;
}

/** The tables that grounding the variables writes, and that learning and inference read. */
export function variableTables({ relations }: Model): string[] {
  return [
    ...relations.flatMap(({ name }) => [groundedTable(name), variablesTable(name)]),
    HOLDOUT_TABLE,
    OBSERVATION_TABLE,
  ];
}
