import { select, type Connection } from '#database';
import type { Program, Relation } from '#ddlog';
import { UserError } from '#diagnostics';
import {
  alignTokens,
  joinTokens,
  readFacts,
  relatedTo,
  stepsTo,
  textColumns,
  type Related,
} from '#search';
import { quoteName, quoteText } from '#sql';
import { requireInference, type Drawn } from './draw-facts.js';
import { keyColumns, keyOfRow } from './keys.js';
import type { Key } from './label.js';
import type { Candidate } from './sample.js';

type Words = ReturnType<typeof joinTokens>;
type Fact = NonNullable<Awaited<ReturnType<typeof readFacts>>[number]>;

/** The relation with the text that a fact's `@references` lead to. */
export function textsOf(program: Program, relation: Relation): Related | undefined {
  return relatedTo(program, relation).find(
    ({ via, relation }) => via?.many === false && textColumns(relation),
  );
}

/** The app's own tokens if it has any, so that a rule can read a mark as it reads a mention. */
function wordsOf(content: string | null, tokens: unknown): Words {
  const list = Array.isArray(tokens) ? tokens.map(String) : [];
  if (list.length > 0) return (content && alignTokens(content, list)) || joinTokens(list);
  const runs = [...(content ?? '').matchAll(/[\p{L}\p{M}\p{N}]+|\S/gu)];
  return {
    text: content ?? '',
    ranges: runs.map(({ 0: run, index }) => ({ begin: index, end: index + run.length })),
  };
}

function candidateOf({ probability, passages }: Fact, { text, ranges }: Words): Candidate {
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

/** Texts in a random order, each with the facts that the app found in it; and the roles of a fact's mentions. */
export async function drawTexts(
  db: Connection,
  program: Program,
  relation: Relation,
  { size, containing = '' }: { size: number; containing?: string },
): Promise<Drawn & { roles: string[] }> {
  const inference = await requireInference(db, relation);
  const holder = textsOf(program, relation);
  const hint =
    'mark its columns with `@references`, so that they lead to a sentence and the words of each mention';
  if (!holder) throw new UserError(`the facts of ${relation.name} lead to no text`, { hint });
  const { alias, via } = holder;
  const table = `${quoteName(holder.relation.name)} AS ${alias}`;
  const named = via!.columns.map(({ far }) => ({ name: far }));
  const { content, tokens } = textColumns(holder.relation)!;
  const column = (name?: string): string => (name ? `${alias}.${quoteName(name)}` : 'NULL::text');
  const sought = containing
    .split(',')
    .map((words) => words.trim())
    .filter(Boolean);
  const holds = sought.map(
    (words) => `strpos(lower(${column(content ?? tokens)}::text), lower(${quoteText(words)})) > 0`,
  );
  const texts = await select<{
    key: Key;
    content: string | null;
    tokens: unknown;
    population: number;
  }>(
    db,
    `WITH fitting AS MATERIALIZED (
       SELECT ${named.map(({ name }) => column(name)).join(', ')} FROM ${table} WHERE ${holds.join(' OR ') || 'true'}
     )
     SELECT ${keyOfRow(named, alias)} AS key, ${column(content)} AS content, to_json(${column(tokens)}) AS tokens,
            (SELECT count(*)::float8 FROM fitting) AS population
     FROM (SELECT *, random() AS dd_rank FROM fitting ORDER BY dd_rank LIMIT $1) AS drawn
     JOIN ${table} USING (${named.map(({ name }) => quoteName(name)).join(', ')}) ORDER BY dd_rank`,
    [size],
  );
  if (texts.length === 0) {
    throw new UserError(
      `${holder.relation.name} has no text${sought.length > 0 ? ` with ${sought.join(' or ')}` : ''}`,
    );
  }

  const joins = stepsTo(holder).map(({ relation, alias, via }) => {
    const same = via!.columns.map(
      ({ near, far }) => `${via!.from.alias}.${quoteName(near)} = ${alias}.${quoteName(far)}`,
    );
    return `JOIN ${quoteName(relation.name)} AS ${alias} ON ${same.join(' AND ')}`;
  });
  const factKey = keyOfRow(keyColumns(relation), 'r');
  const found = await select<{ key: Key; text: number | null }>(
    db,
    `SELECT ${factKey} AS key, drawn.ordinality::int - 1 AS text
     FROM ${inference} AS r ${joins.join(' ')}
     JOIN json_populate_recordset(NULL::${quoteName(holder.relation.name)}, $1) WITH ORDINALITY AS drawn
       ON ${named.map(({ name }) => `drawn.${quoteName(name)} = ${column(name)}`).join(' AND ')}
     UNION ALL (SELECT ${factKey}, NULL FROM ${inference} AS r LIMIT 1)`,
    [JSON.stringify(texts.map(({ key }) => key))],
  );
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
  // `pairs.name1` is `name1`, unless that would make two alike.
  const short = roles.map((role) => role.split('.').at(-1)!);
  const distinct = new Set(short).size === roles.length;
  return { population: texts[0].population, items, roles: distinct ? short : roles };
}
