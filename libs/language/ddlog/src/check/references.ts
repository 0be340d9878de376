import type { Range } from '#base/diagnostics';
import { foldName, uniqueNames } from '../names.js';
import type { Reference } from '../program.js';
import type { Reporter } from '../reporter.js';
import { statementsOf, type AnnotationUse, type SyntaxTree } from '../syntax/syntax-tree.js';
import { literalValue } from './annotations.js';
import type { Declared } from './declare-relations.js';
import type { Schema, RelationSymbol } from './schema.js';

const ARGUMENTS = ['relation', 'column', 'alias'];
const EXAMPLE = 'write `@references(relation="sentences", column="id")`';

/** One `@references`, on the column `from`. */
interface Pointer {
  readonly from: string;
  readonly target: RelationSymbol;
  readonly to: string;
  readonly alias?: string;
  readonly range: Range;
}

interface Context {
  readonly schema: Schema;
  readonly declared: ReadonlyMap<RelationSymbol, Declared>;
  readonly report: Reporter;
}

function keyOf(table: RelationSymbol, { declared }: Context): string[] {
  const marked = (declared.get(table)?.columns ?? [])
    .filter(({ annotations }) => annotations.some(({ name }) => name === 'key'))
    .map(({ name }) => name);
  return marked.length > 0 ? marked : [...(table.variable?.keys ?? [])];
}

function readPointer(from: string, { args, range }: AnnotationUse, context: Context): Pointer[] {
  const { schema, report } = context;
  const ignore = (message: string, hint = EXAMPLE): [] => {
    report.warning('bad-reference', range, `${message}, so this \`@references\` is ignored`, hint);
    return [];
  };
  // An argument that is not a constant has had its warning.
  if (args.some(({ value }) => literalValue(value) === undefined)) return [];
  const given = new Map(args.map(({ name, value }, at) => [name ?? ARGUMENTS[at], value]));
  if ([...given.keys()].some((name) => !ARGUMENTS.includes(name)))
    return ignore('its arguments are `relation`, `column` and `alias`');
  const [relation, column, alias] = ARGUMENTS.map((name) => {
    const value = given.has(name) ? literalValue(given.get(name)!) : undefined;
    return typeof value === 'string' ? value : undefined;
  });
  if (relation === undefined) return ignore('no relation is named in quotes');
  const target = schema.find(relation);
  if (!target || target.origin === 'marginals') {
    const known = [...context.declared.keys()].map(({ spelling }) => spelling);
    return ignore(`there is no relation \`${relation}\``, report.suggest(relation, known));
  }
  const names = target.columns.map(({ name }) => name);
  const key = keyOf(target, context);
  const sole = key.length === 1 ? key[0] : key.find((name) => name === from);
  const to = column === undefined ? sole : foldName(column);
  if (to === undefined) return ignore(`\`${relation}\` has no single \`@key\` column`);
  if (!names.includes(to))
    return ignore(`\`${relation}\` has no column \`${column}\``, report.suggest(to, names));
  return [{ from, target, to, alias: alias && foldName(alias), range }];
}

/** Pointers with the same target and alias are one reference, unless two name the same column. */
function group(pointers: readonly Pointer[], context: Context): Reference[] {
  const groups: Pointer[][] = [];
  for (const pointer of pointers) {
    const fits = (other: Pointer): boolean =>
      other.target === pointer.target && other.alias === pointer.alias && other.to !== pointer.to;
    const found = groups.find((members) => members.every(fits));
    if (found) found.push(pointer);
    else groups.push([pointer]);
  }
  const whole = groups.filter((members) => {
    const [{ target, range }] = members;
    const key = keyOf(target, context);
    const missing = key.filter((name) => !members.some(({ to }) => to === name));
    if (missing.length === 0 || members.some(({ to }) => !key.includes(to))) return true;
    const message = `this names only a part of the key of \`${target.spelling}\`, and is ignored`;
    const hint = `refer to \`${missing.join('` and `')}\` too, with the same alias`;
    context.report.warning('bad-reference', range, message, hint);
    return false;
  });
  const names = uniqueNames(
    whole.map(([{ alias, target, from }]) => {
      const alone = whole.filter(([other]) => other.target === target).length === 1;
      return alias || (alone ? target.name : from);
    }),
  );
  return whole.map((members, at) => ({
    name: names[at],
    relation: members[0].target.name,
    columns: members.map(({ from, to }) => ({ from, to })),
  }));
}

/** What each relation's `@references` stand for. They change no rows, so a bad one is a warning. */
export function checkReferences(
  tree: SyntaxTree,
  context: Context,
): Map<RelationSymbol, Reference[]> {
  const references = new Map<RelationSymbol, Reference[]>();
  for (const { name, columns } of statementsOf(tree, 'relation')) {
    const table = context.schema.find(name.text)!;
    const pointers = columns.flatMap((column) =>
      column.annotations
        .filter(({ name }) => name === 'references')
        .flatMap((use) => readPointer(foldName(column.name.text), use, context)),
    );
    if (!references.has(table)) references.set(table, group(pointers, context));
  }
  return references;
}
