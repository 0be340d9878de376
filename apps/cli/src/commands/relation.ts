import type { Command } from 'commander';
import { didYouMean, UserError } from '#base/diagnostics';
import { foldName, type Relation } from '#language/ddlog';
import { storedColumns } from '#language/plan';
import { compileApp, requireAppFolder } from '#store/project';

const relations = (): readonly Relation[] => compileApp(requireAppFolder()).program.relations;

function find(name: string): Relation {
  const all = relations();
  const relation = all.find((relation) => relation.name === foldName(name));
  if (relation) return relation;
  const names = all.map((relation) => relation.name);
  throw new UserError(`app.ddlog has no relation ${name}`, { hint: didYouMean(name, names) });
}

function columnsOf(name: string): readonly { name: string; type?: string }[] {
  const relation = find(name);
  const inferred = relation.columns.map(({ name, inferredType }) => ({ name, type: inferredType }));
  return storedColumns(relation) ?? inferred;
}

function variableType(name: string): string[] {
  const { variable } = find(name);
  if (!variable) throw new UserError(`${name} is not a variable relation`);
  return [variable.categories.length > 0 ? 'categorical' : 'boolean'];
}

const namesOf = (wanted: (relation: Relation) => unknown): string[] =>
  relations()
    .filter(wanted)
    .map(({ name }) => name)
    .sort();

export function define(command: Command): void {
  command.description('Describes the relations that app.ddlog declares.');
  const lister = (usage: string, description: string, lines: (name: string) => string[]): void => {
    command
      .command(usage)
      .description(description)
      .action((name: string) => lines(name).forEach((line) => console.log(line)));
  };
  lister('list', 'list them', () => namesOf(({ declared }) => declared));
  lister('variables', 'list the variable relations', () => namesOf(({ variable }) => variable));
  lister('columns <relation>', "list a table's columns", (name) =>
    columnsOf(name).map((column) => column.name),
  );
  lister('column-types <relation>', 'the same, as NAME:TYPE', (name) =>
    columnsOf(name).map(({ name, type = 'unknown' }) => `${name}:${type}`),
  );
  lister('variable-type <relation>', 'print boolean or categorical', variableType);
  command
    .command('is-variable <relation>')
    .description('exit with 0 if it is a variable relation')
    .action((name: string) => {
      process.exitCode = find(name).variable ? 0 : 1;
    });
}
