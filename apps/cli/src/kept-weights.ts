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
import { copyIn, copyOut, transaction } from '#base/database';
import { counted, didYouMean, UserError } from '#base/diagnostics';
import { timeForName } from '#base/installation';
import { note } from '#base/terminal';
import { readSource, writeSink } from '#files/formats';
import { REUSED_WEIGHTS_TABLE, WEIGHTS_TABLE } from '#language/plan';
import { dropTable, emptyTable, tableStatus } from '#store/incremental';
import type { Session } from './session.js';

// DeepDive's files, so that weights which it kept can be reused here.
const ROWS_FILE = 'dd_weights.tsv.bz2';
const VERSION_FILE = 'dd_weights.metadata';
const VERSION = 1;

const COLUMNS = [
  { name: 'description', type: 'text' },
  { name: 'weight', type: 'double precision' },
];

const shelf = (app: string): string => join(app, 'snapshot', 'model', 'weights');

const folderOf = (app: string, name: string): string =>
  name.includes('/') ? resolve(name) : join(shelf(app), name);

/** Newest first. */
export function listWeights(app: string): string[] {
  const keptAt = (name: string): number =>
    statSync(join(shelf(app), name, ROWS_FILE), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const entries = existsSync(shelf(app)) ? readdirSync(shelf(app), { withFileTypes: true }) : [];
  return entries
    .filter((entry) => entry.isDirectory() && keptAt(entry.name) > 0)
    .map(({ name }) => name)
    .sort((a, b) => keptAt(b) - keptAt(a));
}

function findWeights(app: string, name = listWeights(app).at(0)): string {
  if (name && existsSync(join(folderOf(app, name), ROWS_FILE))) return folderOf(app, name);
  throw new UserError(`no weights are kept${name ? ` as ${name}` : ''}`, {
    hint:
      (name && didYouMean(name, listWeights(app))) ??
      'keep some with `deepdive model weights keep`',
  });
}

export async function keepWeights({ app, db }: Session, name?: string): Promise<void> {
  if (!(await tableStatus(db, WEIGHTS_TABLE))) {
    throw new UserError('no weights have been learned', { hint: 'run `deepdive do weights`' });
  }
  const folder = folderOf(app.folder, name ?? timeForName());
  const shown = relative('.', folder);
  if (existsSync(join(folder, ROWS_FILE))) {
    throw new UserError(`${shown} already holds weights`, {
      hint: `choose another name, or \`deepdive model weights drop ${name}\``,
    });
  }
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, VERSION_FILE), `version=${VERSION}\n`);
  const learned = `SELECT description, weight FROM ${WEIGHTS_TABLE} WHERE NOT isfixed AND weight <> 0`;
  await writeSink(join(folder, ROWS_FILE), copyOut(db, learned));
  note(`Kept the weights in ${shown}.`);
}

export async function reuseWeights({ app, db }: Session, name?: string): Promise<void> {
  const folder = findWeights(app.folder, name);
  const versionFile = join(folder, VERSION_FILE);
  const version =
    existsSync(versionFile) && /version=(\d+)/.exec(readFileSync(versionFile, 'utf8'));
  if (version && Number(version[1]) > VERSION) {
    throw new UserError(`${folder} was written by a newer deepdive`, {
      hint: 'upgrade deepdive-ts',
    });
  }
  const path = join(folder, ROWS_FILE);
  const count = await transaction(db, async () => {
    await emptyTable(db, { name: REUSED_WEIGHTS_TABLE, columns: COLUMNS });
    const rows = readSource({ name: relative('.', path), path }, COLUMNS, { header: false });
    return copyIn(db, REUSED_WEIGHTS_TABLE, rows);
  });
  note(
    `Runs will use these ${counted(count, 'weight')}, and 0 for any other, until \`deepdive model weights init\`.`,
  );
}

export async function forgetReuse({ db }: Session): Promise<void> {
  await transaction(db, () => dropTable(db, REUSED_WEIGHTS_TABLE));
}

export function dropWeights(app: string, name?: string): void {
  const folder = findWeights(app, name);
  for (const file of [ROWS_FILE, VERSION_FILE]) rmSync(join(folder, file), { force: true });
  if (readdirSync(folder).length === 0) rmdirSync(folder);
  note(`Deleted the weights in ${relative('.', folder)}.`);
}
