import { Readable } from 'node:stream';
import { Option, type Command } from 'commander';
import { counted, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { describeSource, writeSink } from '#files/formats';
import { foldName } from '#language/ddlog';
import {
  EXPORT_FORMATS,
  exportLabels,
  importLabels,
  listSubjects,
  openTask,
  readTaskConf,
  type ExportFormat,
  type TaskConf,
} from '#review/labelling';
import { variableNamed } from '#review/search';
import { compileApp, requireAppFolder } from '#store/project';
import { defineDraw } from '../draw-labels.js';
import { move } from '../move-labels.js';
import { TablePrinter } from '../output/table.js';
import { withDatabase } from '../session.js';

const SUBJECT = 'a relation of random variables, or another name from `labels list`';

/** Subjects that are not relations have a prefix, as in `task:genes`. */
const isRelation = (subject: string): boolean => !/^(?:task|recall):/.test(subject);

function list(): Promise<void> {
  return withDatabase('reads', async ({ db }) => {
    const counts = ['labels', 'correct', 'incorrect', 'unsure'] as const;
    const table = new TablePrinter([
      { name: 'of' },
      ...counts.map((name) => ({ name, alignRight: true })),
    ]);
    for (const each of await listSubjects(db))
      table.add([each.subject, ...counts.map((name) => String(each[name]))]);
    table.end({ footer: false });
  });
}

function exportTo(
  given: string,
  file: string | undefined,
  flags: { format?: ExportFormat },
): Promise<void> {
  const named = file ? EXPORT_FORMATS.find((each) => each === describeSource(file).format) : 'csv';
  const format = flags.format ?? named;
  if (!format) {
    throw new UserError(`cannot tell what to write to ${file}`, {
      hint: 'end its name in .csv, .json or .sql, or pass --format',
    });
  }
  return withDatabase('reads', async ({ db }) => {
    const text = await exportLabels(db, {
      subject: isRelation(given) ? foldName(given) : given,
      format,
    });
    if (file) await writeSink(file, Readable.from([Buffer.from(text)]));
    else process.stdout.write(text);
  });
}

function importFrom(
  given: string,
  file: string,
  { replace, random }: { replace?: boolean; random?: boolean },
): Promise<void> {
  const program = isRelation(given) ? compileApp(requireAppFolder()).program : undefined;
  const relation = program && variableNamed(program, given);
  if (random && !relation)
    throw new UserError(`--random is for a relation of random variables, which ${given} is not`);
  return withDatabase('reads', async ({ db }) => {
    const subject = relation?.name ?? given;
    const { count, columns, strays, sample } = await importLabels(db, file, {
      subject,
      relation,
      replace,
      randomIn: random ? program : undefined,
    });
    note(
      `Imported ${counted(count, 'label')} of ${subject}${count > 0 ? `, by ${columns.join(', ')}` : ''}.`,
    );
    if (sample?.isNew) note(`They are sample ${sample.id}, a uniform sample of its candidates.`);
    else if (sample?.strategy === 'random') note(`They are in sample ${sample.id} already.`);
    else if (sample) {
      note(
        `warning: --random was ignored: these facts are from sample ${sample.id}, which is not uniform, and count as it was drawn`,
      );
    }
    if (strays.length > 0) {
      note(
        `warning: ${subject} has no ${relation ? 'fact' : 'item'} now for ${strays.length} of them, such as ${JSON.stringify(strays[0])}`,
      );
    }
  });
}

async function open(
  words: string[],
  { writeTags = false }: { writeTags?: boolean },
): Promise<void> {
  const pairs = words.flatMap((word) =>
    /^\w+=/.test(word) ? [word.split(/=(.*)/s, 2) as [string, string]] : [],
  );
  const confs: TaskConf[] = [];
  for (const file of words.filter((word) => !/^\w+=/.test(word))) {
    confs.push(...(await readTaskConf(file, new Map(pairs))));
  }
  if (confs.length === 0) throw new UserError('name at least one mindtagger.conf');
  const opening = {
    app: compileApp(requireAppFolder()),
    writeTags,
    warn: (text: string) => note(`warning: ${text}`),
  };
  await withDatabase('reads', async ({ db }) => {
    for (const conf of confs) {
      const { id, subject, items, read, written } = await openTask(db, conf, opening);
      const moved = [
        read > 0 ? `; read ${counted(read, 'label')} from ${conf.tags}` : '',
        written > 0 ? `; wrote ${counted(written, 'label')} to ${conf.tags}` : '',
      ];
      note(`${conf.name}: ${counted(items, 'item')}, filed under ${subject}${moved.join('')}`);
      console.log(id);
    }
  });
}

export function define(command: Command): void {
  command.description(
    'Looks after the labels that people have given. `deepdive ui labelling` gives them.',
  );
  // Opening the database brings the folder's copy up to date with what a command has changed.
  command.hook('postAction', (_, action) =>
    ['list', 'export'].includes(action.name()) ? undefined : withDatabase('reads', async () => {}),
  );
  command
    .command('list', { isDefault: true })
    .description('count the labels of each relation and task')
    .action(list);
  command
    .command('export')
    .description('write labels as CSV, JSON or SQL')
    .argument('<subject>', SUBJECT)
    .argument('[file]', 'default: stdout')
    .addOption(
      new Option('--format <format>', "default: by the file's name, or csv").choices(
        EXPORT_FORMATS,
      ),
    )
    .action(exportTo);
  defineDraw(command.command('draw'));
  command
    .command('import')
    .description("add labels from a CSV, TSV or JSON file that has the key's columns and `label`")
    .argument('<subject>', SUBJECT)
    .argument('<file>')
    .option('--replace', 'overwrite the saved labels that the file contradicts')
    .option('--random', 'the file is a uniform sample of the candidates, so figures can rest on it')
    .action(importFrom);
  command
    .command('move')
    .description('file labels and samples under a new name of their relation, or of its columns')
    .argument('<from>', 'a name from `labels list`')
    .argument('<to>', 'a relation of random variables, or task:NAME to set them aside')
    .argument('[columns...]', 'OLD=NEW for each renamed column, or OLD= to drop one')
    .option('--unmatched', 'only the labels that name no fact')
    .option('--replace', 'overwrite the saved labels that the moved ones contradict')
    .action(move);
  command
    .command('open')
    .description('make Mindtagger tasks samples, take in their tags.json, and print their numbers')
    .argument('<confs...>', 'mindtagger.conf files; also NAME=VALUE for their parameters')
    .option('--write-tags', 'also bring each tags.json up to date with the saved labels')
    .action(open);
}
