import type { Range } from '#base/diagnostics';
import type { Reporter } from '../reporter.js';
import { bodiesIn, statementsOf, type Statement, type SyntaxTree } from '../syntax/syntax-tree.js';
import { findAnnotation } from './annotations.js';
import { atomOf } from './check-body.js';
import type { Schema, RelationSymbol } from './schema.js';

/** All marginals come from one inference, which needs every variable and every inference rule. */
const INFERENCE = 'inference';
const INFERENCE_RULES = 'an inference rule';

type Node = RelationSymbol | typeof INFERENCE | typeof INFERENCE_RULES;

interface Need {
  readonly node: Node;
  /** The atom that reads it. */
  readonly range?: Range;
}

/** The relations, each after those that it needs. Cycles are reported. */
export function dependencyOrder(
  tree: SyntaxTree,
  schema: Schema,
  report: Reporter,
): RelationSymbol[] {
  const needs = findNeeds(tree, schema);
  const order = new Set<Node>();
  const faulted = new Set<Node>();
  // A search with a stack of its own, since a chain of rules may be of any length.
  const path: (Need & { next: number })[] = [];
  const depths = new Map<Node, number>();
  const enter = (need: Need): void => {
    depths.set(need.node, path.length);
    path.push({ ...need, next: 0 });
  };

  for (const root of schema.tables()) {
    if (!order.has(root)) enter({ node: root });
    while (path.length > 0) {
      const top = path[path.length - 1];
      const need = needs.get(top.node)![top.next++] as Need | undefined;
      if (!need) order.add(path.pop()!.node);
      else if (order.has(need.node)) continue;
      else if (!depths.has(need.node)) enter(need);
      else if (!faulted.has(need.node) && !faulted.has(top.node)) {
        const cycle = [...path.slice(depths.get(need.node)! + 1), need];
        for (const { node } of cycle) faulted.add(node);
        reportCycle(cycle, report);
      }
    }
  }
  return [...order].filter((node) => typeof node !== 'string');
}

function findNeeds(tree: SyntaxTree, schema: Schema): Map<Node, Need[]> {
  const read = (statement: Statement): Need[] =>
    bodiesIn(statement)
      .flat()
      .flatMap((part) => {
        const atom = atomOf(part, schema);
        const node = atom && schema.find(atom.name.text);
        return node ? [{ node, range: atom.name.range }] : [];
      });

  const needs = new Map<Node, Need[]>();
  const tables = schema.tables();
  for (const table of tables) {
    needs.set(table, table.origin === 'marginals' ? [{ node: INFERENCE }] : []);
  }
  const variables = tables.filter(({ variable }) => variable).map((node) => ({ node }));
  needs.set(INFERENCE, [...variables, { node: INFERENCE_RULES }]);
  const votes = statementsOf(tree, 'relation').flatMap(({ name, annotations }) => {
    const node = findAnnotation(annotations, 'votes') && schema.find(name.text);
    return node ? [{ node }] : [];
  });
  needs.set(INFERENCE_RULES, [...statementsOf(tree, 'inference').flatMap(read), ...votes]);
  for (const statement of tree.statements) {
    if (statement.kind !== 'rule' && statement.kind !== 'call') continue;
    const { text } = statement.kind === 'rule' ? statement.head.name : statement.target;
    const table = schema.find(text);
    if (table) for (const need of read(statement)) needs.get(table)!.push(need);
  }
  return needs;
}

/**
 * Reports a cycle, in which each item is needed by the one before it, and the first by the last.
 */
function reportCycle(cycle: readonly Need[], report: Reporter): void {
  const readsMarginals = ({ node, range }: Need): boolean =>
    range !== undefined && typeof node !== 'string' && node.origin === 'marginals';
  const throughInference = cycle.some(readsMarginals);
  const at = throughInference
    ? cycle.findIndex(readsMarginals)
    : cycle.findLastIndex(({ range }) => range);
  const names = [...cycle.slice(at), ...cycle.slice(0, at)]
    .filter(({ node }) => node !== INFERENCE)
    .map(({ node }) => (typeof node === 'string' ? node : `\`${node.spelling}\``));
  report.error(
    'cycle',
    cycle[at].range!,
    `these rules form a cycle: ${names.at(-1)} needs ${names.join(', which needs ')}`,
    throughInference
      ? 'what reads the results of inference cannot feed a variable relation or an inference rule'
      : 'DDlog has no recursion: give each step a relation of its own',
  );
}
