import type { Program } from '../program.js';
import type { Reporter } from '../reporter.js';
import { statementsOf, type SyntaxTree } from '../syntax/syntax-tree.js';

const SHORTEST_NAME = 5;

/**
 * Warns of a head that looks like a typo. A head needs no declaration, so a typo would silently
 * make a new relation.
 */
export function checkMisspeltHeads(program: Program, tree: SyntaxTree, report: Reporter): void {
  const { relations, inferenceRules } = program;
  const read = new Set(
    relations
      .flatMap(({ rules, calls }) => [...rules, ...calls.map(({ input }) => input)])
      .concat(inferenceRules.map(({ factors }) => factors))
      .flatMap(({ reads }) => reads),
  );
  const declaredByWidth = new Map<number, string[]>();
  const unread = new Set<string>();
  for (const { name, spelling, declared, columns } of relations) {
    if (!declaredByWidth.has(columns.length)) declaredByWidth.set(columns.length, []);
    if (declared) declaredByWidth.get(columns.length)!.push(spelling);
    else if (!read.has(name) && name.length >= SHORTEST_NAME) unread.add(spelling);
  }
  for (const { head } of statementsOf(tree, 'rule')) {
    const { text, range } = head.name;
    const hint = unread.has(text) && report.suggest(text, declaredByWidth.get(head.terms.length)!);
    const message = `\`${text}\` is not declared, and no rule reads it`;
    if (hint) report.warning('misspelt-head', range, message, hint);
  }
}
