import type { Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { describeSource, readSource, splitRows, type Records } from '#files/formats';
import type { Relation } from '#language/ddlog';
import { columnOf, labelsIn } from './import-labels.js';
import { respellKeys } from './keys.js';
import { fieldColumn, parseVerdict, type Key } from './label.js';
import { readTable } from './read-table.js';

/** The right answers for a relation. Any fact that it does not list is false. */
export interface AnswerKey {
  readonly path: string;
  /** A truth of null is not known. No key is there twice. */
  readonly answers: readonly { readonly key: Key; readonly truth: boolean | null }[];
  /** A column that looks like labels, in a file that has no `label`. */
  readonly suspect?: string;
}

const has = (table: Records, name: string): boolean => columnOf(table, name) >= 0;

/** Reads a file as a relation's input is read, so it needs no header. A label may follow the key. */
async function readInOrder(path: string, keys: string[], label: string): Promise<Records> {
  const columns = [...keys, label].map((name) => ({ name, type: 'text' }));
  const options = {
    optionalColumns: 1,
    ...(!describeSource(path).format && { format: 'csv' as const }),
  };
  const read = readSource({ name: path, path }, columns, options);
  const rows: (string | null)[][] = [];
  for await (const batch of splitRows(read)) for (const row of batch) rows.push(row);
  const names = rows.some((row) => row[keys.length]) ? [...keys, label] : keys;
  return { names, rows, lines: rows.map((_, row) => read.lineOfRow(row + 1)) };
}

function suspectIn({ names, rows }: Records, keys: readonly string[]): string | undefined {
  return names.find((name, at) => {
    const verdicts = rows.map((row) => parseVerdict(row[at] ?? ''));
    return !keys.includes(name) && verdicts.every(Boolean) && verdicts.includes('incorrect');
  });
}

/** Reads a file whose rows are the true facts, or are facts with a `label`. */
export async function readAnswerKey(
  db: Connection,
  relation: Relation,
  path: string,
): Promise<AnswerKey> {
  const keys = relation.columns.map(({ name }) => name);
  const label = fieldColumn('label', keys);
  // A first row of data may not be readable as a header. Any real fault is met again below.
  const named = await readTable(path).catch(() => undefined);
  const table =
    named && keys.every((name) => has(named, name)) ? named : await readInOrder(path, keys, label);
  if (table.rows.length === 0) throw new UserError(`${path} has no rows`);
  const rows = labelsIn(table, path, keys);
  const spelled = await respellKeys(
    db,
    relation,
    rows.map(({ key }) => key),
    (index) => (index < 0 ? path : `${path}:${rows[index].line}`),
  );
  const isLabelled = has(table, label);
  const answers = new Map<string, AnswerKey['answers'][number] & { line: number }>();
  for (const [index, { verdict, line }] of rows.entries()) {
    const given = verdict && verdict !== 'unsure' ? verdict === 'correct' : null;
    const [key, truth] = [spelled[index], isLabelled ? given : true];
    const earlier = answers.get(JSON.stringify(key));
    if (!earlier || earlier.truth === null) answers.set(JSON.stringify(key), { key, truth, line });
    else if (truth !== null && truth !== earlier.truth) {
      throw new UserError(
        `${path}:${line}: line ${earlier.line} gives the same key another label`,
        {
          hint: 'take one of them out',
        },
      );
    }
  }
  const all = [...answers.values()];
  if (all.every(({ truth }) => truth === null)) {
    throw new UserError(`${path} has no true or false label`, {
      hint: `fill in its column ${label}, or remove that column if every row is a true fact`,
    });
  }
  return { path, answers: all, suspect: isLabelled ? undefined : suspectIn(table, keys) };
}
