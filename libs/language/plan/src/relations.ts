import type { Column } from '#base/sql';
import { LABEL_COLUMNS, type FunctionDeclaration, type Relation } from '#language/ddlog';
import type { AppDescription } from './app-description.js';
import { digest } from './digest.js';
import { fileParts } from './fingerprint.js';
import { extractorTask, relationTask } from './names.js';
import type { Draft, Table } from './task-kind.js';

/** The columns of a relation's table, unless it is an undeclared head. */
export function storedColumns(relation: Relation): Column[] | undefined {
  if (!relation.declared) return undefined;
  const columns = relation.columns.map(({ name, type = 'text' }) => ({ name, type }));
  return relation.variable ? [...columns, ...LABEL_COLUMNS] : columns;
}

export const tableOf = (relation: Relation): Table => ({
  name: relation.name,
  columns: storedColumns(relation) ?? [],
});

/** What a function returns is read in the types of the relation that it goes to. */
export function outputColumns({ returns }: FunctionDeclaration, relation: Relation): Column[] {
  const columns = storedColumns(relation);
  return returns.map(({ name, type }, i) => ({ name, type: columns?.[i]?.type ?? type }));
}

/** The tasks of the extractors that add to a relation. */
export function extractorsInto({ extractors }: AppDescription, relation: string): string[] {
  return extractors
    .filter(({ output }) => output === relation)
    .map(({ name }) => extractorTask(name));
}

/** What the task of a source relation has, whether a file or a script gives its rows. */
export function sourceDraft(
  app: AppDescription,
  relation: Relation,
): Omit<Draft, 'kind'> & { table: Table } {
  const { name } = relation;
  const table = tableOf(relation);
  return {
    name: relationTask(name),
    definition: {
      columns: digest(table.columns),
      settings: digest(app.settings.inputs.get(name) ?? {}),
      ...fileParts(app.inputs.get(name)?.files),
    },
    reads: [],
    writes: [name],
    uses: [],
    needs: extractorsInto(app, name),
    table,
  };
}
