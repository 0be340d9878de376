import { select, transaction } from '#base/database';
import { withTestDatabase } from '../../../../../test/support/database.js';
import { tableDigests } from '../digests.js';
import { prepareState } from '../prepare-state.js';
import { replaceRows } from '../replace-rows.js';

/** Lends a fresh database that has our state schemas. */
export const withStore = (work) =>
  withTestDatabase(async (db, url) => {
    await prepareState(db);
    return work(db, url);
  });

/** A table of one text column, `word`. */
export const wordTable = (name) => ({ name, columns: [{ name: 'word', type: 'text' }] });

export const inserting = (db, words) => (table) =>
  db.query(`INSERT INTO ${table} SELECT unnest($1::text[])`, [words]);

/** Has a task replace its rows of a word table, and commits. */
export const writeWords = (db, name, words, { task = 'task', ...options } = {}) =>
  transaction(db, () => replaceRows(db, wordTable(name), task, inserting(db, words), options));

export const wordsIn = async (db, table) =>
  (await select(db, `SELECT word FROM ${table}`)).map(({ word }) => word).sort();

export const digestOf = async (db, table) => (await tableDigests(db, [table]))[0];

export const manyWords = (count, from = 0) =>
  Array.from({ length: count }, (_, at) => `w${from + at}`);
