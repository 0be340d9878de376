import { z } from 'zod';
import { select, transaction, type Connection } from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import { describeSource, type Records } from '#files/formats';
import type { Program, Relation } from '#language/ddlog';
import { mark } from '#review/results';
import { keysOfNoFact, keysOfNoItem, knownKeyColumns, respellKeys } from './keys.js';
import {
  fieldColumn,
  parseVerdict,
  type Key,
  type KeyedLabel,
  type Label,
  type Verdict,
} from './label.js';
import { writeLabels } from './labels.js';
import { parseList } from './parse-list.js';
import { prepareLabels } from './prepare-labels.js';
import { recordRandomFile, type FileSample } from './random-file.js';
import { readTable } from './read-table.js';

const FIELDS = ['label', 'unsure', 'tags', 'note', 'marks'];

function verdictOf(text: string | null | undefined, place: string): Verdict | undefined {
  if (!text?.trim()) return undefined;
  const verdict = parseVerdict(text);
  if (verdict) return verdict;
  throw new UserError(`${place}: ${JSON.stringify(text)} is no label`, {
    hint: 'write true, false or unsure',
  });
}

/** Leaves out the fields whose cells are empty, so that importing them erases nothing. */
function labelOf(
  cell: (field: string) => string | null | undefined,
  place: string,
): Partial<Label> {
  const unsure = verdictOf(cell('unsure'), place) === 'correct';
  const verdict = verdictOf(cell('label'), place) ?? (unsure ? 'unsure' : undefined);
  const listed = parseList(cell('tags') ?? '') ?? cell('tags')?.split(/[,;]/) ?? [];
  const tags = [...new Set(listed.map((tag) => String(tag).trim()).filter(Boolean))];
  const marks = z
    .array(mark)
    .safeParse(cell('marks')?.trim() ? parseList(cell('marks')!) : []).data;
  if (!marks) throw new UserError(`${place}: these marks are not as they were exported`);
  return {
    ...(verdict && { verdict }),
    ...(tags.length > 0 && { tags }),
    ...(cell('note') && { note: cell('note')! }),
    ...(marks.length > 0 && { marks }),
  };
}

type ReadLabel = KeyedLabel & { line: number };

/** The index of a column, whatever its case, or -1. */
export const columnOf = ({ names }: Records, name: string): number =>
  names.includes(name)
    ? names.indexOf(name)
    : names.findIndex((each) => each.toLowerCase() === name.toLowerCase());

/** The key and the label of each row of a file that has the columns `keys`. */
export function labelsIn(table: Records, path: string, keys: readonly string[]): ReadLabel[] {
  // Our CSV and TSV files have ' before text that a spreadsheet would run as a formula. Take it off.
  const { format = 'csv' } = describeSource(path);
  const guard = ['csv', 'tsv'].includes(format) ? /^'(?=[\t\r]|\s*[-=+@＝＋－＠])/ : '';
  return table.rows.map((row, index) => {
    const cell = (name: string): string | null =>
      row[columnOf(table, name)]?.replace(guard, '') ?? null;
    const line = table.lines[index];
    const label = labelOf((field) => cell(fieldColumn(field, keys)), `${path}:${line}`);
    return { ...label, key: Object.fromEntries(keys.map((name) => [name, cell(name)])), line };
  });
}

/**
 * Reads the keys and labels in a file. If the key's columns are not `known`, every column that is
 * not a field of a label is taken to be one.
 */
async function readLabelFile(
  path: string,
  known: readonly string[] | undefined,
): Promise<ReadLabel[]> {
  const table = await readTable(path);
  const { names, rows } = table;
  if (rows.length === 0) {
    throw new UserError(`${path} has no labels`, {
      hint: 'it must have a header and rows, or JSON objects and nothing else',
    });
  }
  const at = (name: string): number => columnOf(table, name);
  const isField = (name: string): boolean =>
    [...FIELDS, 'updated'].includes(name.toLowerCase().replace(/^dd_/, '')) && at(`dd_${name}`) < 0;
  const keys = known ?? names.filter((name) => name && !isField(name));
  const missing = keys.filter((name) => at(name) < 0);
  if (!FIELDS.some((field) => at(fieldColumn(field, keys)) >= 0))
    missing.push(fieldColumn('label', keys));
  if (missing.length > 0 || keys.length === 0) {
    throw new UserError(
      `${path} has no column ${missing.join(' or ') || 'to name what is labelled'}`,
      {
        hint: `its first row must name them; it has ${names.join(', ')}`,
      },
    );
  }
  return labelsIn(table, path, keys);
}

interface Import {
  readonly subject: string;
  readonly relation?: Relation;
  readonly replace?: boolean;
  /** The relation's program, if the file is a uniform sample of the relation's candidates. */
  readonly randomIn?: Program;
}

/**
 * Adds a file's labels, all or none. A saved label is overwritten only with `replace`. Returns the
 * number of labels, their key's columns, the keys that match no fact or item, and a random file's
 * sample.
 */
export async function importLabels(
  db: Connection,
  path: string,
  { subject, relation, replace, randomIn }: Import,
): Promise<{ count: number; columns: string[]; strays: Key[]; sample?: FileSample }> {
  await prepareLabels(db);
  const known = relation?.columns.map(({ name }) => name) ?? (await knownKeyColumns(db, subject));
  const hasLabel = (row: object): boolean => Object.keys(row).length > 2;
  // A row with no label is still an item of a random sample, which can be judged later.
  const read = (await readLabelFile(path, known)).filter(
    (row) => hasLabel(row) || (randomIn && Object.values(row.key).some(Boolean)),
  );
  const given = read.map(({ key }) => key);
  const placeOf = (index: number): string => (index < 0 ? path : `${path}:${read[index].line}`);
  const keys = relation ? await respellKeys(db, relation, given, placeOf) : given;
  const rows = new Map<string, (typeof read)[number]>();
  for (const [index, row] of read.entries()) {
    const id = JSON.stringify(keys[index]);
    const earlier = rows.get(id);
    if (earlier?.verdict && row.verdict && earlier.verdict !== row.verdict) {
      throw new UserError(
        `${path}:${row.line}: line ${earlier.line} gives the same key another label`,
        {
          hint: 'take one of them out',
        },
      );
    }
    rows.set(id, { ...earlier, ...row, key: keys[index] });
  }
  const labels = [...rows.values()].filter(hasLabel);
  return transaction(db, async () => {
    const clashes = await select<{ line: number }>(
      db,
      `SELECT line FROM jsonb_to_recordset($2) AS new (line int, key jsonb, verdict text, tags text[], note text, marks jsonb)
       JOIN dd_labelling.labels AS old ON subject = $1 AND hash = md5(new.key::text)::uuid
       WHERE old.verdict <> new.verdict OR NOT new.tags @> old.tags OR NOT new.marks @> old.marks
          OR nullif(old.note, '') <> new.note
       ORDER BY line`,
      [subject, JSON.stringify(labels)],
    );
    if (clashes.length > 0 && !replace) {
      throw new UserError(
        `${path}:${clashes[0].line}: ${counted(clashes.length, 'saved label')} would be overwritten, starting here`,
        {
          hint: 'nothing was imported; pass --replace to let the file win',
        },
      );
    }
    await writeLabels(db, subject, labels);
    const strays = relation
      ? await keysOfNoFact(db, relation, keys)
      : await keysOfNoItem(db, subject, keys);
    const items = [...rows.values()].map(({ key }) => key);
    const sample =
      relation && randomIn && items.length > 0
        ? await recordRandomFile(db, { program: randomIn, relation }, path, items)
        : undefined;
    return { count: labels.length, columns: Object.keys(keys[0] ?? {}), strays, sample };
  });
}
