import { mkdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Option, type Command } from 'commander';
import { columnList, tableColumns, withConnection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { note } from '#base/terminal';
import { formatNamed, ROW_FORMATS, type RowFormat } from '#files/formats';
import { findAppFolder, findInputs, requireAppFolder } from '#store/project';
import { commandDatabaseUrl } from '../command-database.js';
import { parseRelation, pickColumns } from '../declared-table.js';
import type { ResultOptions } from '../output/results.js';
import { unloadQuery } from '../unload-query.js';

function defaultSink(relation: string, format: RowFormat = 'tsj'): string {
  const folder = requireAppFolder();
  const [existing] = findInputs(folder, relation);
  if (existing) {
    throw new UserError(`${relation} already has ${existing.path}`, {
      hint: `name the file to write, as in \`deepdive unload ${relation} FILE\``,
    });
  }
  mkdirSync(join(folder, 'input'), { recursive: true });
  // A run must find the file, and a format's name need not be one of its endings.
  const { endings } = formatNamed(format);
  const ending = endings.find((each) => each === format) ?? endings[0];
  const sink = join(folder, 'input', `${relation}.${ending}`);
  note(`Writing ${relative('.', sink)}`);
  return sink;
}

async function unload(relation: string, sinks: string[], options: ResultOptions): Promise<void> {
  const { name, columns: wanted } = parseRelation(relation);
  await withConnection(await commandDatabaseUrl(findAppFolder()), async (db) => {
    const columns = await tableColumns(db, quoteName(name));
    if (!columns) {
      throw new UserError(`there is no table ${name}`, { hint: '`deepdive status` lists them' });
    }
    const query = `SELECT ${columnList(pickColumns(name, columns, wanted))} FROM ${quoteName(name)}`;
    const chosen = sinks.length > 0 ? sinks : [defaultSink(name, options.format)];
    await unloadQuery(db, query, chosen, options);
  });
}

export function define(command: Command): void {
  command
    .description("Writes a relation's rows to files. Several files share the rows between them.")
    .argument('<relation>', "a relation, or some of its columns: 'people(id, name)'")
    .argument('[sinks...]', 'files, perhaps .gz or .bz2, or - (default: input/RELATION.tsj)')
    .addOption(
      new Option('--format <format>', 'where the name does not tell')
        .choices(ROW_FORMATS)
        .env('DEEPDIVE_LOAD_FORMAT'),
    )
    .option('--header', "start with the columns' names")
    .option('--spreadsheet-safe', 'keep cells from becoming formulas')
    .action(unload);
}
