import { select, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import type { Program, Relation } from '#language/ddlog';
import type { Fact } from '#review/results';
import {
  keyOfRow,
  marginalsOf,
  patternFor,
  placeTokens,
  readFacts,
  relatedTo,
  stepsTo,
  textColumns,
  type Related,
  type Tokenised,
} from '#review/search';
import { countRows, tableStatus } from '#store/incremental';
import type { Drawn } from './draw-facts.js';
import type { Key } from './label.js';
import type { Candidate } from './sample.js';

interface TextDraw {
  readonly size: number;
  readonly containing?: string;
}

/** The relation with the text that a fact's `@references` lead to. */
export function textsOf(program: Program, relation: Relation): Related | undefined {
  return relatedTo(program, relation).find(
    ({ via, relation }) => via?.many === false && textColumns(relation),
  );
}

/**
 * Splits a text into words. It uses the app's own tokens if there are any, so that marked words are
 * numbered as the app's mentions are.
 */
function wordsOf(content: string | null, tokens: unknown): Tokenised {
  const placed = placeTokens(content, Array.isArray(tokens) ? tokens.map(String) : []);
  if (placed) return placed;
  const runs = [...(content ?? '').matchAll(/[\p{L}\p{M}\p{N}]+|\S/gu)];
  return {
    text: content ?? '',
    ranges: runs.map(({ 0: run, index }) => ({ begin: index, end: index + run.length })),
  };
}

function candidateOf({ probability, passages }: Fact, { text, ranges }: Tokenised): Candidate {
  const spans = passages.flatMap((passage) => {
    // A long text comes as an excerpt.
    const shown = passage.text.replace(/^… | …$/g, '');
    const at = text.indexOf(shown);
    const shift = at - passage.text.indexOf(shown);
    return (at < 0 ? [] : passage.mentions).map(({ begin, end }) =>
      [...ranges.keys()].filter(
        (word) => ranges[word].begin < end + shift && ranges[word].end > begin + shift,
      ),
    );
  });
  return { probability: probability ?? 0, spans };
}

interface Text {
  readonly key: Key;
  readonly content: string | null;
  readonly tokens: unknown;
}

/** Rows of the texts' relation in a random order, each keyed by the columns that are referred to. */
async function sampleTexts(
  db: Connection,
  { relation, via }: Related,
  { size, containing = '' }: TextDraw,
): Promise<{ texts: Text[]; population: number }> {
  const { content, tokens } = textColumns(relation)!;
  const column = (name?: string): string => (name ? `r.${quoteName(name)}` : 'NULL::text');
  const sought = containing
    .split(',')
    .map((words) => words.trim())
    .filter(Boolean);
  const patterns = sought.map((words) => `lower(${patternFor(words)})`);
  const whole = sought.length === 0 && (await tableStatus(db, relation.name))?.kind === 'r';
  const all = whole ? await countRows(db, relation.name) : undefined;
  // A Bernoulli sample of about twice the size is just as uniform, and avoids sorting the whole
  // table.
  const scope = all
    ? `TABLESAMPLE BERNOULLI (${Math.min(100, (100 * (2 * size + 200)) / all)})`
    : sought.length > 0
      ? `WHERE lower(${column(content ?? tokens)}::text) LIKE ANY (ARRAY[${patterns.join(', ')}])`
      : '';
  const texts = await select<Text & { fitting: number }>(
    db,
    `SELECT ${keyOfRow(
      via!.columns.map(({ far }) => ({ name: far })),
      'r',
    )} AS key,
            ${column(content)} AS content, to_json(${column(tokens)}) AS tokens, dd_count::float8 AS fitting
     FROM (SELECT *, count(*) OVER () AS dd_count FROM ${quoteName(relation.name)} AS r ${scope}
           ORDER BY random() LIMIT $1) AS r`,
    [size],
  );
  if (texts.length > 0) return { texts, population: all ?? texts[0].fitting };
  throw new UserError(
    `${relation.name} has no text${sought.length > 0 ? ` with ${sought.join(' or ')}` : ''}`,
  );
}

/**
 * The keys of the facts in these texts, each with its text's index. One extra fact, with a null
 * index, shows which mentions a fact has even if these texts hold none.
 */
function factsIn(
  db: Connection,
  relation: Relation,
  inference: string,
  holder: Related,
  texts: readonly Text[],
): Promise<{ key: Key; text: number | null }[]> {
  const joins = stepsTo(holder).map(({ relation, alias, via }) => {
    const same = via!.columns.map(
      ({ near, far }) => `${via!.from.alias}.${quoteName(near)} = ${alias}.${quoteName(far)}`,
    );
    const rows =
      alias === holder.alias
        ? `json_populate_recordset(NULL::${quoteName(relation.name)}, $1) WITH ORDINALITY`
        : quoteName(relation.name);
    return `JOIN ${rows} AS ${alias} ON ${same.join(' AND ')}`;
  });
  const key = keyOfRow(relation.columns, 'r');
  return select(
    db,
    `SELECT ${key} AS key, ${holder.alias}.ordinality::int - 1 AS text FROM ${inference} AS r ${joins.join(' ')}
     UNION ALL (SELECT ${key}, NULL FROM ${inference} AS r LIMIT 1)`,
    [JSON.stringify(texts.map(({ key }) => key))],
  );
}

/** Texts, each with the facts that the app found in it; and the roles of a fact's mentions. */
export async function drawTexts(
  db: Connection,
  program: Program,
  relation: Relation,
  draw: TextDraw,
): Promise<Drawn & { roles: string[] }> {
  const { quoted: inference } = await marginalsOf(db, relation);
  const holder = textsOf(program, relation);
  const hint =
    'mark its columns with `@references`, so that they lead to a sentence and the words of each mention';
  if (!holder) throw new UserError(`the facts of ${relation.name} lead to no text`, { hint });
  const { texts, population } = await sampleTexts(db, holder, draw);
  const found = await factsIn(db, relation, inference, holder, texts);
  const facts = await readFacts(
    db,
    program,
    relation.name,
    found.map(({ key }) => key),
  );
  const roles = facts
    .map((fact) => fact?.passages.flatMap(({ mentions }) => mentions.map(({ name }) => name)) ?? [])
    .reduce((most, next) => (next.length > most.length ? next : most), []);
  if (roles.length === 0)
    throw new UserError(`the facts of ${relation.name} mention no words of their text`, { hint });

  const items = texts.map(({ key, content, tokens }, at) => {
    const source = wordsOf(content, tokens);
    const words = source.ranges.map(({ begin, end }) => source.text.slice(begin, end));
    const candidates = facts.flatMap((fact, each) =>
      fact && found[each].text === at ? candidateOf(fact, source) : [],
    );
    const parts = [{ kind: 'words' as const, words, highlights: [] }];
    return { key, probability: null, card: { parts, fields: Object.entries(key), candidates } };
  });
  // Shortens `pairs.name1` to `name1`, unless two roles would then have the same name.
  const short = roles.map((role) => role.split('.').at(-1)!);
  const distinct = new Set(short).size === roles.length;
  return { population, items, roles: distinct ? short : roles };
}
