import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, relative, resolve } from 'node:path';
import {
  copyIn,
  copyOut,
  select,
  tableColumns,
  transaction,
  type Connection,
} from '#base/database';
import { didYouMean, UserError } from '#base/diagnostics';
import { timeForName } from '#base/installation';
import type { Column } from '#base/sql';
import { readSource, writeSink } from '#files/formats';
import { REUSED_WEIGHTS_TABLE, WEIGHTS_TABLE } from '#language/plan';
import { clearKeptShifts, KEPT_SHIFTS_TABLE, SHIFT_COLUMNS, SHIFTS_TABLE } from '#store/grounding';
import { dropTable, emptyTable, tableStatus } from '#store/incremental';

// Kept weights are learned weights saved in a folder, so that a model can be trained once and then
// applied to other data. `app` is the app's folder.
//
// The files have DeepDive's names and format, so weights that it kept can be reused here.

const ROWS_FILE = 'dd_weights.tsv.bz2';
const VERSION_FILE = 'dd_weights.metadata';
const VERSION = 1;
/** Ours alone, and there only if the weights were fitted to people's labels: see `SHIFTS_TABLE`. */
const SHIFTS_FILE = 'dd_label_shifts.tsv';

const COLUMNS = [
  { name: 'description', type: 'text' },
  { name: 'weight', type: 'double precision' },
];

const weightsFolder = (app: string): string => join(app, 'snapshot', 'model', 'weights');

/** A name with a slash is a path. Any other names a folder inside the app. */
const folderOf = (app: string, name: string): string =>
  name.includes('/') ? resolve(name) : join(weightsFolder(app), name);

/** The names of the weights that are kept inside the app, newest first. */
export function listKeptWeights(app: string): string[] {
  const keptAt = (name: string): number =>
    statSync(join(weightsFolder(app), name, ROWS_FILE), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const entries = existsSync(weightsFolder(app))
    ? readdirSync(weightsFolder(app), { withFileTypes: true })
    : [];
  return entries
    .filter((entry) => entry.isDirectory() && keptAt(entry.name) > 0)
    .map(({ name }) => name)
    .sort((a, b) => keptAt(b) - keptAt(a));
}

function findWeights(app: string, name = listKeptWeights(app).at(0)): string {
  if (name && existsSync(join(folderOf(app, name), ROWS_FILE))) return folderOf(app, name);
  throw new UserError(`no weights are kept${name ? ` as ${name}` : ''}`, {
    hint:
      (name && didYouMean(name, listKeptWeights(app))) ??
      'keep some with `deepdive model weights keep`',
  });
}

/** Saves the learned weights, by default under the present time. Returns their folder. */
export async function keepWeights(db: Connection, app: string, name?: string): Promise<string> {
  if (!(await tableStatus(db, WEIGHTS_TABLE))) {
    throw new UserError('no weights have been learned', { hint: 'run `deepdive do weights`' });
  }
  const folder = folderOf(app, name ?? timeForName());
  if (existsSync(join(folder, ROWS_FILE))) {
    throw new UserError(`${relative('.', folder)} already holds weights`, {
      hint: `choose another name, or \`deepdive model weights drop ${name}\``,
    });
  }
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, VERSION_FILE), `version=${VERSION}\n`);
  const learned = `SELECT description, weight FROM ${WEIGHTS_TABLE} WHERE NOT isfixed AND weight <> 0`;
  if (
    (await tableColumns(db, SHIFTS_TABLE)) &&
    (await select(db, `TABLE ${SHIFTS_TABLE} LIMIT 1`)).length > 0
  )
    await writeSink(join(folder, SHIFTS_FILE), copyOut(db, `TABLE ${SHIFTS_TABLE}`));
  await writeSink(join(folder, ROWS_FILE), copyOut(db, learned));
  return folder;
}

/** Has runs use kept weights, by default the newest, instead of learning. Returns their number. */
export async function useKeptWeights(db: Connection, app: string, name?: string): Promise<number> {
  const folder = findWeights(app, name);
  const versionFile = join(folder, VERSION_FILE);
  const version =
    existsSync(versionFile) && /version=(\d+)/.exec(readFileSync(versionFile, 'utf8'));
  if (version && Number(version[1]) > VERSION) {
    throw new UserError(`${folder} was written by a newer deepdive`, {
      hint: 'upgrade deepdive-ts',
    });
  }
  const load = (file: string, table: string, columns: readonly Column[]): Promise<number> => {
    const path = join(folder, file);
    return copyIn(
      db,
      table,
      readSource({ name: relative('.', path), path }, columns, { header: false }),
    );
  };
  return transaction(db, async () => {
    await emptyTable(db, { name: REUSED_WEIGHTS_TABLE, columns: COLUMNS });
    await clearKeptShifts(db);
    if (existsSync(join(folder, SHIFTS_FILE)))
      await load(SHIFTS_FILE, KEPT_SHIFTS_TABLE, SHIFT_COLUMNS);
    return load(ROWS_FILE, REUSED_WEIGHTS_TABLE, COLUMNS);
  });
}

/** Has runs learn their weights again. */
export async function stopUsingKeptWeights(db: Connection): Promise<void> {
  await transaction(db, () => dropTable(db, REUSED_WEIGHTS_TABLE));
}

/** Deletes kept weights, by default the newest. Returns the folder that they were in. */
export function dropKeptWeights(app: string, name?: string): string {
  const folder = findWeights(app, name);
  for (const file of [ROWS_FILE, SHIFTS_FILE, VERSION_FILE])
    rmSync(join(folder, file), { force: true });
  if (readdirSync(folder).length === 0) rmdirSync(folder);
  return folder;
}
