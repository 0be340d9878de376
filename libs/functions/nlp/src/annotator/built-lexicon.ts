// Opens the tables that scripts/build-lexicon.js builds from npm's word lists. The lists themselves
// take over a second to load.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packageFile } from '#base/installation';
import { openWordTable, type WordTable } from './word-table.js';

const FOLDER = packageFile('dist/libs/functions/nlp/lexicon');

const tables = new Map<string, WordTable<unknown>>();

export function wordTable<Value>(name: string): WordTable<Value> {
  if (!tables.has(name)) tables.set(name, openWordTable(readFileSync(`${FOLDER}/${name}.table`)));
  return tables.get(name) as WordTable<Value>;
}

interface TaggerToken {
  readonly value: string;
  readonly tag: 'word' | 'number' | 'punctuation';
  readonly pos?: string;
  /** With any entity type, the tagger takes `pos` as given. */
  readonly entityType?: string;
}

interface Wink {
  readonly tagger: { tag(tokens: TaggerToken[]): { pos: string }[] };
  readonly lemmatizer: Record<'noun' | 'verb', (word: string) => string>;
  /** Each word's WordNet senses, at the index that the table `wn-words` gives for the word. */
  readonly wordNetSenses: readonly (readonly number[])[];
}

/** Wink's code looks words up as properties. */
function tableAsObject(name: string): object {
  const table = wordTable(name);
  return new Proxy({}, { get: (_, word) => table(word as string) });
}

const loadWink = createRequire(import.meta.url)(`${FOLDER}/wink.cjs`) as (
  tables: typeof tableAsObject,
) => Wink;

export const { tagger, lemmatizer, wordNetSenses } = loadWink(tableAsObject);
