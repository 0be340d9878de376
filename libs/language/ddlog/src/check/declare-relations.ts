import { isBuiltIn, normalType, TYPE_NAMES } from '../column-types.js';
import { foldName, groundedTable, inferenceTable } from '../names.js';
import type { Relation } from '../program.js';
import type { Reporter } from '../reporter.js';
import {
  statementsOf,
  type Name,
  type StatementOf,
  type SyntaxTree,
} from '../syntax/syntax-tree.js';
import { declaredAnnotations, findAnnotation } from './annotations.js';
import { MARGINAL_COLUMNS, type Schema, type RelationSymbol } from './schema.js';

type Declaration = StatementOf<'relation'>;
export type Declared = Pick<Relation, 'columns' | 'annotations' | 'range'>;

const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];
const VARIABLE_COLUMNS = [...MARGINAL_COLUMNS.map(({ name }) => name), 'dd_value'];
const FOREIGN_TYPES = new Map([
  ['string', 'text'],
  ['str', 'text'],
  ['long', 'bigint'],
  ['double', 'float'],
  ['datetime', 'timestamp'],
]);

/** Adds the declared relations to the schema. */
export function declareRelations(
  tree: SyntaxTree,
  schema: Schema,
  report: Reporter,
): Map<RelationSymbol, Declared> {
  const usedAsBoolean = new Set(
    statementsOf(tree, 'inference')
      .filter(({ connective }) => connective !== 'istrue' && connective !== 'and')
      .flatMap(({ heads }) => heads.map(({ atom }) => foldName(atom.name.text))),
  );
  const declarations = statementsOf(tree, 'relation');
  const reserved = new Set(
    declarations
      .filter(({ variable }) => variable)
      .map(({ name }) => foldName(name.text))
      .flatMap((name) => [inferenceTable(name), groundedTable(name)]),
  );

  const declared = new Map<RelationSymbol, Declared>();
  const signatures = new Map<string, string>();
  for (const declaration of declarations) {
    const { text: spelling, range } = declaration.name;
    const name = foldName(spelling);
    const columns = checkColumns(declaration, report);
    const types = columns.map((column) => ({ name: column.name, type: normalType(column.type) }));
    const signature = JSON.stringify([spelling, declaration.variable, types]);

    if (reserved.has(name)) reportReserved(declaration.name, report);
    else if (signatures.get(name) === signature) {
      const message = `\`${spelling}\` is declared twice`;
      report.warning('duplicate-relation', range, message, 'remove this declaration');
    } else if (signatures.has(name)) {
      const message = `\`${schema.find(name)!.spelling}\` is declared already`;
      report.error('duplicate-relation', range, message, 'remove or rename one of the two');
    } else {
      signatures.set(name, signature);
      const variable = declaration.variable
        ? variableKind(declaration, usedAsBoolean.has(name), report)
        : undefined;
      const table = schema.add({
        name,
        spelling,
        origin: 'declared',
        columns: types,
        variable,
        columnSpellings: declaration.columns.map((column) => column.name.text),
      });
      const annotations = declaredAnnotations(declaration.annotations, 'relation', report);
      declared.set(table, { columns, annotations, range: declaration.range });
    }
  }
  return declared;
}

export function reportReserved({ text, range }: Name, report: Reporter): void {
  const message = `\`${text}\` is made by inference, from the variable relation of that name`;
  const hint = 'rules can read it as it is; give your own relation another name';
  report.error('reserved-relation', range, message, hint);
}

/** Warns of an unknown type. That is not an error, since it may be one that the user created. */
export function checkTypeName({ text, range }: Name, report: Reporter): void {
  if (isBuiltIn(normalType(text))) return;
  const word = text.replace(/[[(].*/, '');
  const known = FOREIGN_TYPES.get(word);
  const hint = known ? `did you mean \`${known}\`?` : report.suggest(word, TYPE_NAMES);
  if (hint) report.warning('unknown-type', range, `\`${word}\` is not a built-in type`, hint);
}

function checkColumns(
  { columns, variable }: Declaration,
  report: Reporter,
): (Declared['columns'][number] & { type: string })[] {
  const seen = new Set<string>();
  return columns.map(({ name: { text, range }, type, annotations }) => {
    const name = foldName(text);
    if (seen.has(name)) {
      const message = `there is a column \`${name}\` already`;
      report.error('duplicate-column', range, message, 'rename one of the two');
    } else if (SYSTEM_COLUMNS.includes(name) || (variable && VARIABLE_COLUMNS.includes(name))) {
      const owner = SYSTEM_COLUMNS.includes(name) ? 'every table' : 'a variable relation';
      const message = `\`${name}\` is reserved: ${owner} is given a column of that name`;
      report.error('reserved-column', range, message, 'rename the column');
    }
    seen.add(name);
    checkTypeName(type, report);
    return {
      name,
      type: type.text,
      annotations: declaredAnnotations(annotations, 'column', report),
    };
  });
}

function variableKind(
  { name, columns }: Declaration,
  usedAsBoolean: boolean,
  report: Reporter,
): RelationSymbol['variable'] {
  const names = columns.map((column) => foldName(column.name.text));
  const isKey = columns.map(({ annotations }) => !!findAnnotation(annotations, 'key'));
  const keys = names.filter((_, index) => isKey[index]);
  if (keys.length > 0 && keys.length < names.length) {
    if (!usedAsBoolean) return { keys, categories: names.filter((_, index) => !isKey[index]) };
    report.warning(
      'partial-key',
      name.range,
      `\`@key\` on only some columns would make \`${name.text}\` categorical, but it is taken ` +
        'as Boolean, because a rule uses it with `=>`, `v` or `=`',
      'put `@key` on every column, or on none',
    );
  }
  return { keys: names, categories: [] };
}
