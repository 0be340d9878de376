import { didYouMean, UserError } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { foldName, type Program } from '#language/ddlog';
import { storedColumns, type Table } from '#language/plan';

/** A relation's table as `app.ddlog` declares it. */
export function declaredTable({ relations }: Program, name: string): Table {
  const relation = relations.find((relation) => relation.name === name);
  const columns = relation && storedColumns(relation);
  if (columns) return { name, columns };
  const declared = relations.filter(({ declared }) => declared).map(({ name }) => name);
  throw new UserError(`app.ddlog does not declare ${name}`, {
    hint: didYouMean(name, declared) ?? `declare it, as in \`${name}(id text, content text).\``,
  });
}

/** `people` or `people(id, name)`. As in SQL, names may be typed in any case. */
export function parseRelation(argument: string): { name: string; columns?: string[] } {
  const [, name = argument, list] = /^\s*([^(]*?)\s*\((.*)\)\s*$/s.exec(argument) ?? [];
  return { name: foldName(name), columns: list?.split(',').map((column) => column.trim()) };
}

export function pickColumns(table: string, columns: Column[], wanted?: string[]): Column[] {
  const names = columns.map(({ name }) => name);
  const pick = (name: string): Column => {
    const index = Math.max(names.indexOf(name), names.indexOf(foldName(name)));
    if (index >= 0) return columns[index];
    throw new UserError(`${table} has no column ${name}`, {
      hint: didYouMean(name, names) ?? `its columns are ${names.join(', ')}`,
    });
  };
  return wanted?.map(pick) ?? columns;
}
