import { join, relative, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { tableColumns, transaction, type Connection } from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import { quoteName, type Column } from '#base/sql';
import { note } from '#base/terminal';
import { describeSource, ROW_FORMATS } from '#files/formats';
import { runScript } from '#functions/udf';
import { relationTask, type ReadSettings, type Table } from '#language/plan';
import {
  adoptIfEmpty,
  createTable,
  editAs,
  editAsEnvironment,
  insideTaskEnvironment,
  enclosingTasks,
  forgetTasks,
  tableStatus,
} from '#store/incremental';
import { loadSource, type Source } from '#store/loading';
import {
  appEnvironment,
  compileApp,
  findInputs,
  readSettings,
  requireAppFolder,
} from '#store/project';
import { declaredTable, parseRelation, pickColumns } from './declared-table.js';
import { ProgressDisplay } from './output/progress-display.js';
import { printBytes } from './output/results.js';
import type { DatabaseSession } from './session.js';

type Flags = Source['settings'];

export function defineLoadArguments(command: Command): Command {
  const choice = (flags: string, description: string, choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  return command
    .argument('<relation>', "a relation, or some of its columns: 'people(id, name)'")
    .argument('[sources...]', 'files, scripts, a folder of text files, or - (default: input/…)')
    .addOption(
      choice('--format <format>', 'where the name does not tell', [...ROW_FORMATS, 'sql']).env(
        'DEEPDIVE_LOAD_FORMAT',
      ),
    )
    .option('--encoding <name>', 'such as windows-1252, where the file does not tell')
    .option('--delimiter <character>', "between a CSV file's fields")
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is data')
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['.', ',']))
    .addOption(choice('--date-order <order>', 'how to read 01/02/2024', ['dmy', 'mdy', 'ymd']))
    .option('--skip-bad-rows', 'load the good rows, and keep the others in run/rejected');
}

function defaultInput(folder: string | undefined, relation: string): string {
  // `input/init_R.sh` may itself say `deepdive load R`.
  const insideScript = enclosingTasks().includes(relationTask(relation));
  const inputs = folder ? findInputs(folder, relation) : [];
  const input = inputs.find(({ kind }) => kind === 'rows' || !insideScript);
  if (input) return join(folder!, input.path);
  throw new UserError(`there is no input/${relation}.tsj, .tsv, .csv or .sql to load`, {
    hint: `name a file, as in \`deepdive load ${relation} FILE\`, or - for standard input`,
  });
}

function describe(path: string, flags: Flags, configured: ReadSettings | undefined): Source {
  if (path === '-') return describe('/dev/stdin', flags, undefined);
  const fallback = process.env.DEEPDIVE_LOAD_FORMAT_DEFAULT as Flags['format'];
  const format = flags.format || configured?.format || describeSource(path).format || fallback;
  const name = path.startsWith('/dev/') ? path : relative('.', path) || path;
  return { path, name, settings: { ...configured, ...flags, format: format || undefined } };
}

async function columnsToLoad(db: Connection, table: string, wanted?: string[]): Promise<Column[]> {
  return pickColumns(table, (await tableColumns(db, quoteName(table)))!, wanted);
}

/**
 * Adds rows to a relation, all or none. `prepare` runs first, in the same transaction. A relation's
 * own input file counts as its task's output, so that a later run does not load it a second time.
 */
export async function loadRelation(
  { folder, db, databaseUrl }: DatabaseSession,
  argument: string,
  paths: readonly string[],
  flags: Flags,
  prepare?: (table: Table) => Promise<void>,
): Promise<void> {
  const { name, columns: wanted } = parseRelation(argument);
  const own = folder ? findInputs(folder, name).map(({ path }) => join(folder, path)) : [];
  const app = folder ? compileApp(folder) : undefined;
  const configured = app && (await readSettings(app)).settings.inputs.get(name);
  // Outside an app, only a table that is there already can be loaded.
  const declared = (): Table =>
    declaredTable((app ?? compileApp(requireAppFolder())).program, name);
  const sources = (paths.length > 0 ? paths : [defaultInput(folder, name)]).map((path) =>
    describe(path, flags, configured),
  );
  const display = new ProgressDisplay();
  const context = {
    folder: folder ?? process.cwd(),
    env: folder ? appEnvironment(folder, databaseUrl) : {},
    signal: new AbortController().signal,
    onStderr: (line: string) => display.logged(name, line),
  };
  const ensureTable = async (): Promise<void> => {
    await prepare?.(declared());
    if (!(await tableStatus(db, name))) await createTable(db, declared());
  };

  if (paths.length === 0 && /\/init_[^/]*\.sh$/i.test(sources[0].path)) {
    await transaction(db, ensureTable);
    const task = relationTask(name);
    const env = { ...context.env, ...insideTaskEnvironment(task), ...editAsEnvironment(task) };
    return printBytes(
      runScript({ name: sources[0].name, file: sources[0].path }, { ...context, env }),
    );
  }

  const loaded: string[] = [];
  display.started(name);
  await transaction(db, async () => {
    await ensureTable();
    const columns = await columnsToLoad(db, name, wanted);
    for (const source of sources) {
      const isOwn = resolve(source.path) === own[0];
      await editAs(db, isOwn ? relationTask(name) : undefined);
      if (isOwn) await forgetTasks(db, [relationTask(name)]);
      // A script may write to the table itself, and would wait for our lock.
      if (!describeSource(source.path).script) await adoptIfEmpty(db, quoteName(name));
      const rows = await loadSource(db, quoteName(name), columns, source, {
        ...context,
        onProgress: (progress) => display.progressed(name, progress),
      });
      loaded.push(
        rows === undefined
          ? `Ran ${source.name}`
          : `Loaded ${counted(rows, 'row')} into ${name} from ${source.name}`,
      );
    }
  }).finally(() => display.close());
  loaded.forEach(note);
}
