import { dirname, join, relative } from 'node:path';
import { select, transaction, type Connection } from '#base/database';
import { counted, didYouMean, UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import { foldName, type Program, type Relation } from '#language/ddlog';
import { taskSubject } from '#language/plan';
import { variableNamed } from '#review/search';
import { respellKeys } from '../keys.js';
import type { Key } from '../label.js';
import { prepareLabels } from '../prepare-labels.js';
import { readTable } from '../read-table.js';
import type { Design, NewItem } from '../sample.js';
import { replaceItems } from '../samples.js';
import { asNumber, type Row } from './values.js';
import { markKindsOf } from './mark-kinds.js';
import { syncTags } from './sync-tags.js';
import { fileKey, readJson, readTagsFile } from './tags-file.js';
import type { TaskConf } from './task-conf.js';

export interface OpenedTask {
  readonly id: number;
  readonly subject: string;
  readonly items: number;
  /** How many labels were read from its `tags.json`, and how many were written to it. */
  readonly read: number;
  readonly written: number;
}

interface OpenOptions {
  readonly app: { readonly folder: string; readonly program: Program };
  readonly writeTags: boolean;
  readonly warn: (message: string) => void;
}

async function readRows(
  conf: TaskConf,
): Promise<{ names: readonly string[]; rows: Row[]; lines: readonly number[] }> {
  const { names: header, rows, lines } = await readTable(conf.items);
  if (rows.length === 0)
    throw new UserError(`${conf.items} has no items`, {
      hint: 'if a query wrote it, loosen its conditions',
    });
  const names = header.map(
    (name) =>
      conf.keyColumns.find((key) => !header.includes(key) && foldName(key) === foldName(name)) ??
      name,
  );
  const missing = conf.keyColumns.find((name) => !names.includes(name));
  if (missing) {
    throw new UserError(`${conf.items} has no column ${missing}, which key_columns names`, {
      hint:
        didYouMean(missing, names) ??
        `its first row must name the columns; it has ${names.join(', ')}`,
    });
  }
  // Mindtagger reads \N as null in any format.
  return {
    names,
    lines,
    rows: rows.map(
      (row) => new Map(names.map((name, at) => [name, row[at] === '\\N' ? null : row[at]])),
    ),
  };
}

/**
 * The relation whose facts a task labels: the one that its `relation` names, or else the one that
 * the first word of the task's name does. Either way, its columns must be the task's key columns.
 */
function relationOf(
  { relation, name, keyColumns }: TaskConf,
  program: Program,
): Relation | undefined {
  const keys = keyColumns.map(foldName).sort().join();
  const fits = ({ columns }: Relation): boolean =>
    columns
      .map(({ name }) => name)
      .sort()
      .join() === keys;
  if (relation === undefined) {
    return program.relations.find(
      (each) => each.variable && fits(each) && foldName(name).split(/[^\w]/)[0] === each.name,
    );
  }
  const named = variableNamed(program, relation);
  if (fits(named)) return named;
  throw new UserError(`the key_columns of ${name} are not the columns of ${relation}`, {
    hint: `write key_columns: [${named.columns.map(({ name }) => name).join(', ')}]`,
  });
}

/**
 * Creates or updates the task's sample. A task is identified by `origin`, its configuration's path,
 * so reopening it keeps its sample and its subject. Another task of the same name gets a subject
 * with a number added.
 */
async function upsertSample(
  db: Connection,
  conf: TaskConf,
  origin: string,
  design: Design,
): Promise<{ id: number; subject: string }> {
  await db.query('LOCK dd_labelling.samples IN SHARE ROW EXCLUSIVE MODE');
  const known = await select<{ subject: string; origin: string }>(
    db,
    'SELECT subject, origin FROM dd_labelling.samples',
  );
  const had = known.find((sample) => sample.origin === origin)?.subject;
  let own = had?.startsWith(taskSubject('')) ? had : taskSubject(conf.name);
  for (let serial = 2; own !== had && known.some(({ subject }) => subject === own); serial++) {
    own = taskSubject(`${conf.name}-${serial}`);
  }
  const subject = design.relation ?? own;
  const values = [conf.title ? conf.title + conf.suffix : conf.name, subject, design, origin];
  const [{ id }] = await select<{ id: number }>(
    db,
    had
      ? 'UPDATE dd_labelling.samples SET name = $1, subject = $2, design = $3 WHERE origin = $4 RETURNING id'
      : 'INSERT INTO dd_labelling.samples (name, subject, design, origin) VALUES ($1, $2, $3, $4) RETURNING id',
    values,
  );
  // `agreed` holds the labels as of the last sync with `tags.json`. They do not apply to a new
  // subject.
  if (had !== subject) await db.query('DELETE FROM dd_labelling.agreed WHERE sample = $1', [id]);
  return { id, subject };
}

/** Creates a sample from a Mindtagger task, or updates the sample from the task's files. */
export async function openTask(
  db: Connection,
  conf: TaskConf,
  { app, writeTags, warn }: OpenOptions,
): Promise<OpenedTask> {
  const { keyColumns } = conf;
  const { names, rows, lines } = await readRows(conf);
  const html = readText(conf.template);
  if (html === undefined) warn(`there is no ${conf.template}, so the items show as their columns`);
  if (keyColumns.length === 0)
    warn(`${conf.path} has no key_columns, so its labels go by the items' order`);
  // Imported here, so that only opening a task pays for loading parse5 and acorn.
  const { readTemplate } = await import('./template.js');
  const template = readTemplate(html ?? '', names, (line, problem) =>
    warn(`${conf.template}:${line}: ${problem}`),
  );
  const declared = [
    ...markKindsOf(readJson(join(dirname(conf.path), 'schema.json'))),
    ...template.markKinds,
  ];
  const kinds = [...new Map(declared.map((kind) => [kind.name, kind])).values()];
  const tags = readTagsFile(conf.tags, rows, keyColumns);
  const relation = template.mode === 'precision' ? relationOf(conf, app.program) : undefined;

  // Tags are imported as labels even if their items are no longer in the items file.
  const columns =
    keyColumns.length > 0
      ? keyColumns.map((name) => (relation ? foldName(name) : name))
      : ['position'];
  const itemKeys = rows.map((row, at) => fileKey(row, at, keyColumns));
  const values = new Map<string, (string | null)[]>(
    [...tags.keys()].map((name) => [name, name.split('\t')]),
  );
  for (const [at, row] of rows.entries()) {
    values.set(
      itemKeys[at],
      keyColumns.length > 0 ? keyColumns.map((name) => row.get(name)!) : [String(at)],
    );
  }
  const shown = new Set(itemKeys);
  const strays = [...tags.keys()].filter((name) => !shown.has(name));
  if (strays.length > 0) {
    warn(
      `${conf.tags} has tags for ${counted(strays.length, 'key')} that no item has, such as ${JSON.stringify(strays[0])}`,
    );
  }
  const whole = [...values].filter(([, parts]) => parts.length === columns.length);
  const given = whole.map(([, parts]): Key =>
    Object.fromEntries(columns.map((name, at) => [name, parts[at]])),
  );
  const placeOf = (index: number): string => {
    if (index < 0) return conf.items;
    const row = itemKeys.indexOf(whole[index][0]);
    return row < 0 ? conf.tags : `${conf.items}:${lines[row]}`;
  };
  const respelt = relation ? await respellKeys(db, relation, given, placeOf) : given;
  const keys = new Map(whole.map(([name], at) => [name, respelt[at]]));

  const expectation = names.find((name) => foldName(name) === 'expectation') ?? '';
  const items = rows.map((row, at): NewItem => {
    const probability = asNumber(row.get(expectation)?.replace(',', '.'));
    return {
      key: keys.get(itemKeys[at])!,
      probability: probability >= 0 && probability <= 1 ? probability : null,
      card: { parts: template.partsOf(row), fields: [...row] },
    };
  });
  const design: Design = {
    mode: template.mode,
    strategy: 'file',
    relation: relation?.name ?? null,
    threshold: null,
    population: items.length,
    markKinds: kinds,
  };
  const inApp = relative(app.folder, conf.path);
  const origin = (inApp.startsWith('..') ? conf.path : inApp) + conf.suffix;
  await prepareLabels(db);
  return transaction(db, async () => {
    const { id, subject } = await upsertSample(db, conf, origin, design);
    await replaceItems(db, id, items);
    const synced = await syncTags(db, {
      conf,
      sample: id,
      subject,
      kinds,
      tags,
      keys,
      write: writeTags,
      warn,
    });
    return { id, subject, items: items.length, ...synced };
  });
}
