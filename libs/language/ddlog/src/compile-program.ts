import type { Diagnostic, SourceFile } from '#base/diagnostics';
import { declareRelations, type Declared } from './check/declare-relations.js';
import { deriveRelations } from './check/derivation-rules.js';
import { checkFunctions } from './check/functions.js';
import { checkInferenceRules } from './check/inference-rules.js';
import { checkMisspeltHeads } from './check/misspelt-heads.js';
import { checkReferences } from './check/references.js';
import { checkSavedLabels } from './check/saved-labels.js';
import { Schema, type RelationSymbol } from './check/schema.js';
import { checkVotes } from './check/votes.js';
import type { Program, Relation, Runtimes, Select } from './program.js';
import { Reporter } from './reporter.js';
import { parse } from './syntax/parse.js';
import { statementsOf } from './syntax/syntax-tree.js';

/**
 * Reports every fault that it can find. There is a program if none of them is an error. Without
 * `runtimes`, only commands can implement functions.
 */
export function compileProgram(
  { text }: SourceFile,
  runtimes: Runtimes = {},
): {
  program?: Program;
  diagnostics: Diagnostic[];
} {
  const report = new Reporter();
  const tree = parse(text, 'program', report);
  for (const { range } of statementsOf(tree, 'query')) {
    const hint = 'run it with `deepdive query`, or give it a head and `:-`';
    report.error('misplaced-statement', range, 'a program cannot hold a query', hint);
  }
  const schema = new Schema(report, tree.damagedNames);
  const context = { text, schema, report };
  const declared = declareRelations(tree, schema, report);
  const rulesOf = deriveRelations(tree, context);
  const { functions, callsOf } = checkFunctions(tree, runtimes, context);
  const inferenceRules = checkInferenceRules(tree, context);
  checkSavedLabels(tree, context);

  if (report.errors > 0) return { diagnostics: report.diagnostics() };
  const references = checkReferences(tree, { schema, declared, report });
  const relations = [...rulesOf].map(([table, rules]): Relation => ({
    name: table.name,
    spelling: table.spelling,
    declared: declared.has(table),
    ...(declared.get(table) ?? undeclared(table, rules)),
    ...(table.variable && { variable: table.variable }),
    references: references.get(table) ?? [],
    rules,
    calls: callsOf.get(table) ?? [],
  }));
  const voting = checkVotes(tree, relations, context);
  if (report.errors > 0) return { diagnostics: report.diagnostics() };
  const program = { relations, functions, inferenceRules: [...inferenceRules, ...voting] };
  checkMisspeltHeads(program, tree, report);
  return { program, diagnostics: report.diagnostics() };
}

function undeclared(table: RelationSymbol, rules: readonly Select[]): Declared {
  const columns = table.columns.map(({ name, type }) => ({
    name,
    ...(type && { inferredType: type }),
    annotations: [],
  }));
  return { columns, annotations: [], range: rules[0].range };
}
