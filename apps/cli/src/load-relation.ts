import { relative } from 'node:path';
import { Option, type Command } from 'commander';
import { counted, listed, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { describeSource, FORMAT_NAMES, listEndings, READABLE_FORMATS } from '#files/formats';
import type { ReadSettings } from '#language/plan';
import {
  defaultInput,
  loadSources,
  runInitScript,
  type ManualLoad,
  type Source,
} from '#store/loading';
import { appEnvironment, compileApp, readSettings, requireAppFolder } from '#store/project';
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
      choice('--format <format>', 'where the name does not tell', [...READABLE_FORMATS, 'sql']).env(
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

/** An unknown name is only a warning, since a source such as a folder needs no format. */
function fallbackFormat(): Flags['format'] {
  const name = process.env.DEEPDIVE_LOAD_FORMAT_DEFAULT;
  const format = FORMAT_NAMES.find((format) => format === name?.toLowerCase());
  if (name && !format)
    note(
      `warning: DEEPDIVE_LOAD_FORMAT_DEFAULT must be ${listed(FORMAT_NAMES)}, so ${name} is ignored`,
    );
  return format;
}

function sourceAt(path: string, flags: Flags, configured: ReadSettings | undefined): Source {
  if (path === '-') return sourceAt('/dev/stdin', flags, undefined);
  const format =
    flags.format ?? configured?.format ?? describeSource(path).format ?? fallbackFormat();
  const name = path.startsWith('/dev/') ? path : relative('.', path) || path;
  return { path, name, settings: { ...configured, ...flags, format } };
}

/** Loads the files at `paths`, or else the relation's own input, and prints what was loaded. */
export async function loadRelation(
  { folder, db, databaseUrl }: DatabaseSession,
  argument: string,
  paths: readonly string[],
  flags: Flags,
  { replace = false } = {},
): Promise<void> {
  const { name, columns: wanted } = parseRelation(argument);
  const app = folder ? compileApp(folder) : undefined;
  const configured = app && (await readSettings(app)).settings.inputs.get(name);
  const load: ManualLoad = {
    folder,
    relation: name,
    replace,
    // Outside an app this throws, so only a table that exists already can be loaded there.
    declaredTable: () => declaredTable((app ?? compileApp(requireAppFolder())).program, name),
    pickColumns: (columns) => pickColumns(name, columns, wanted),
  };
  const input = paths.length > 0 ? undefined : defaultInput(load);
  if (paths.length === 0 && !input) {
    throw new UserError(`there is no input/${name}${listEndings(FORMAT_NAMES)} to load`, {
      hint: `name a file, as in \`deepdive load ${name} FILE\`, or - for standard input`,
    });
  }
  const sources = (input ? [input.path] : paths).map((path) => sourceAt(path, flags, configured));
  const display = new ProgressDisplay();
  const context = {
    folder: folder ?? process.cwd(),
    env: folder ? appEnvironment(folder, databaseUrl) : {},
    signal: new AbortController().signal,
    onStderr: (line: string) => display.logged(name, line),
  };
  if (input?.kind === 'script') return printBytes(runInitScript(db, load, sources[0], context));

  display.started(name);
  const counts = await loadSources(db, load, sources, {
    ...context,
    onProgress: (progress) => display.progressed(name, progress),
  }).finally(() => display.close());
  for (const [index, rows] of counts.entries()) {
    const source = sources[index].name;
    note(
      rows === undefined
        ? `Ran ${source}`
        : `Loaded ${counted(rows, 'row')} into ${name} from ${source}`,
    );
  }
}
