// Adds a step's input relations to a model. Each input is matched by name to a type or a function.
// Its rows are then the type's objects, a fixed function's values, or observations of a random
// function.
import { counted, describeError, didYouMean, UserError, type Range } from '#base/diagnostics';
import type { Relation, Row } from '#solvers/reasoning';
import { literal, type Model, type ModelFunction, type Term, type Type } from '../model.js';
import type { ObjectNames } from './object-names.js';

export interface Input extends Relation {
  readonly rows: readonly Row[];
}

/** Names are matched without case or underscores, so `last_word` matches `LastWord`. */
const fold = (name: string): string => name.toLowerCase().replaceAll('_', '');

function spell(cell: unknown): string {
  if (typeof cell === 'bigint') return String(cell);
  return JSON.stringify(cell, (_, part: unknown) =>
    typeof part === 'bigint' ? String(part) : part,
  );
}

/** Sorts rows and drops duplicates, so that the answers do not depend on the order of arrival. */
function canonical(rows: readonly Row[]): Row[] {
  const byKey = new Map(rows.map((row) => [spell(row), row]));
  return [...byKey.keys()].sort().map((key) => byKey.get(key)!);
}

/** The type, or the index of the function, that matches a name. */
function meaningOf(name: string, what: string, model: Model): Type | number {
  const known = [
    ...model.types.map((type) => ({ name: type.name, meaning: type.name })),
    ...model.functions.map((declared, callee) => ({ name: declared.name, meaning: callee })),
  ];
  const alike = known.filter((one) => fold(one.name) === fold(name));
  const found = alike.length > 1 ? alike.filter((one) => one.name === name) : alike;
  if (found.length === 1) return found[0].meaning;
  if (alike.length > 1) {
    const names = alike.map((one) => `\`${one.name}\``).join(' or ');
    throw new UserError(`${what} may stand for ${names}`, { hint: 'rename one of them' });
  }
  throw new UserError(`${what} has the name of no type or function of the model`, {
    hint: didYouMean(
      name,
      known.map((one) => one.name),
    ),
  });
}

function isMatrix(rows: unknown[]): rows is number[][] {
  const { length } = Object(rows[0]) as unknown[];
  const isRow = (row: unknown): boolean =>
    Array.isArray(row) && row.length === length && row.every(Number.isFinite);
  return length > 0 && rows.every(isRow);
}

function isName(cell: unknown): boolean {
  return cell !== undefined && typeof cell !== 'object';
}

function termOf(cell: unknown, type: Type, range: Range, objects: ObjectNames): Term {
  if (objects.has(type) && isName(cell)) {
    return { kind: 'object', index: objects.indexOf(type, cell), type, range, args: [] };
  }
  if (Array.isArray(cell) && type.endsWith('[]')) {
    const args = cell.map((item) => termOf(item, type.slice(0, -2), range, objects));
    return { kind: 'list', type, range, args };
  }
  if (Array.isArray(cell) && type === 'RealMatrix') {
    const rows: unknown[] = Array.isArray(cell[0]) ? cell : [cell];
    if (isMatrix(rows)) return { kind: 'matrix', rows, type, range, args: [] };
  }
  const value = type === 'Real' && typeof cell === 'bigint' ? Number(cell) : cell;
  const fits = {
    Boolean: typeof value === 'boolean',
    String: typeof value === 'string',
    Real: Number.isFinite(value),
    Integer: Number.isSafeInteger(value),
    Timestep: Number.isSafeInteger(value) && (value as number) >= 0,
  }[type];
  if (fits === true) return literal(value as string | number | boolean, type, range);
  throw new UserError(`${spell(cell)} is not of type ${type}`);
}

/** Each row as terms: the arguments, then the value. Rows whose value is null are skipped. */
function termsOf(relation: Input, declared: ModelFunction, objects: ObjectNames): [Row, Term[]][] {
  const { name, parameters, type, range } = declared;
  const types = [...parameters, type];
  const { length } = relation.columns;
  if (length !== types.length && (length !== parameters.length || type !== 'Boolean')) {
    throw new UserError(
      `\`${relation.name}\` has ${counted(length, 'column')}, but \`${name}\` needs ${types.length}`,
      {
        hint: `its arguments and then its value: ${types.join(', ')}`,
      },
    );
  }
  const rows = relation.rows.map((row) => (length < types.length ? [...row, true] : row));
  return canonical(rows.filter((row) => row.at(-1) !== null)).map((row) => {
    try {
      return [row, row.map((cell, i) => termOf(cell, types[i], range, objects))];
    } catch (cause) {
      const where = `in the row (${row.slice(0, length).map(spell).join(', ')}) of \`${relation.name}\``;
      throw new UserError(`${where}: ${describeError(cause)}`, { cause });
    }
  });
}

/**
 * Takes a type's objects from an input's first column. Returns each further column as an input of
 * its own, for the function with that column's name.
 */
function listObjects(
  type: Type,
  relation: Input,
  model: Model,
  objects: ObjectNames,
): [Input, Type | number][] {
  const { name, columns, rows } = relation;
  const odd = rows.find(([cell]) => !isName(cell));
  if (odd) throw new UserError(`in \`${name}\`, ${spell(odd[0] ?? null)} cannot name a ${type}`);
  objects.list(type, canonical(rows.map(([cell]) => [cell])).flat());
  return columns.slice(1).map((column, i) => [
    {
      name: `${name}.${column.name}`,
      columns: [columns[0], column],
      rows: rows.map((row) => [row[0], row[i + 1]]),
    },
    meaningOf(column.name, `the column \`${name}.${column.name}\``, model),
  ]);
}

export function bindInputs(model: Model, inputs: readonly Input[], objects: ObjectNames): Model {
  const parts = inputs
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((input): [Input, Type | number][] => {
      const meaning = meaningOf(input.name, `the input \`${input.name}\``, model);
      return typeof meaning === 'string'
        ? listObjects(meaning, input, model, objects)
        : [[input, meaning]];
    });
  const [functions, observations] = [[...model.functions], [...model.observations]];
  for (const [relation, callee] of parts) {
    const declared = typeof callee === 'number' ? model.functions[callee] : undefined;
    const isOpen = declared?.kind === 'random' || (declared?.kind === 'table' && !declared.rows);
    if (!isOpen || typeof callee === 'string') {
      throw new UserError(
        `\`${relation.name}\` cannot give values to \`${declared?.name ?? callee}\``,
        {
          hint: 'rows go to a random function, or to a fixed one that has no definition: `fixed T F(A a);`',
        },
      );
    }
    const rows = termsOf(relation, declared, objects);
    const soFar = functions[callee];
    if (soFar.kind === 'table') {
      functions[callee] = {
        ...soFar,
        rows: [...(soFar.rows ?? []), ...rows.map(([, terms]) => terms)],
      };
      continue;
    }
    const { name, type, range } = declared;
    for (const [row, terms] of rows) {
      const subject: Term = { kind: 'call', callee, args: terms.slice(0, -1), type, range };
      observations.push({
        claim: { kind: 'equal', args: [subject, terms.at(-1)!], type: 'Boolean', range },
        text: `${name}(${row.slice(0, -1).map(spell).join(', ')}) = ${spell(row.at(-1))}`,
      });
    }
  }
  return { ...model, types: objects.types, functions, observations };
}
