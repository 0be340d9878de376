import type { Connection } from '#base/database';
import type { Program } from '#language/ddlog';
import type { Fact, FactKey, Passage } from '#review/results';
import { mentionsIn } from './mentions.js';
import { equalsTerm } from './parse-query.js';
import { stepsTo } from './related.js';
import { hasAnnotation, keyColumns, textColumns } from './roles.js';
import { lookUp, type Row } from './rows.js';
import { findScope, type Member, type Scope } from './scope.js';
import { hasColumns } from './tables.js';
import { placeTokens, type Range } from './tokens.js';
import { VERDICT_FIELD } from './verdicts.js';
import { findMatches, type Sought } from './words.js';

interface PassageOptions {
  readonly sought?: readonly Sought[];
  /** A longer text is cut to about this many characters, around what is marked. */
  readonly longest?: number;
}

/**
 * The members that hold a row's source text: on each path of references, the first that has running
 * text.
 */
function textMembers(scope: Scope): Member[] {
  const holds = ({ relation }: Member): boolean => textColumns(relation) !== undefined;
  if (holds(scope[0])) return [scope[0]];
  return scope.filter((member) => !member.via?.many && stepsTo(member).find(holds) === member);
}

function excerpt(passage: Passage, longest: number): Passage {
  const { text, mentions, matches } = passage;
  if (text.length <= longest) return passage;
  const marked = mentions.length > 0 ? mentions : matches.slice(0, 1);
  const first = marked.length > 0 ? Math.min(...marked.map(({ begin }) => begin)) : 0;
  const last = Math.max(0, ...marked.map(({ end }) => end));
  const margin = Math.max(40, (longest - (last - first)) >> 1);
  const [from, to] = [Math.max(0, first - margin), Math.max(longest, last + margin)];
  // Cuts at a space, if there is one nearby.
  const begin = from && from + text.slice(from, from + 30).search(/\s/) + 1;
  const end = to + Math.max(0, text.slice(to, to + 30).search(/\s|$/));
  const lead = begin > 0 ? '… ' : '';
  const shift = lead.length - begin;
  const moved = <T extends Range>(ranges: readonly T[]): T[] =>
    ranges
      .filter((range) => range.begin >= begin && range.end <= end)
      .map((range) => ({ ...range, begin: range.begin + shift, end: range.end + shift }));
  return {
    ...passage,
    text: lead + text.slice(begin, end) + (end < text.length ? ' …' : ''),
    mentions: moved(mentions),
    matches: moved(matches),
  };
}

function passagesOf(
  scope: Scope,
  rowOf: (member: Member) => Row | undefined,
  options: PassageOptions,
): Passage[] {
  const passages = new Map<string, Passage>();
  for (const holder of textMembers(scope)) {
    const row = rowOf(holder);
    if (!row) continue;
    const { relation, via } = holder;
    const content = row.values[textColumns(relation)!.content ?? ''];
    const source = placeTokens(content, row.tokens ?? []) ?? { text: content ?? '' };
    const key = via?.columns.map(({ far }) => far) ?? keyColumns(relation);
    const id = `${relation.name} ${row.id}`;
    const passage = passages.get(id) ?? {
      relation: relation.name,
      query: key.map((column) => equalsTerm(column, row.values[column] ?? null)).join(' '),
      text: source.text,
      mentions: [],
      matches: findMatches(source.text, options.sought ?? []),
    };
    for (const step of [scope[0], ...stepsTo(holder)]) {
      // A `@source` row mentions nothing in its own text: a sentence's span is its place in the
      // document.
      if (step === holder && hasAnnotation(relation, 'source')) continue;
      for (const mention of mentionsIn(source, step, rowOf(step)!.values)) {
        if (!passage.mentions.some(({ name }) => name === mention.name))
          passage.mentions.push(mention);
      }
    }
    if (source.text) passages.set(id, passage);
  }
  return [...passages.values()];
}

/** Rows of the searched relation as facts, each with the text that its references lead to. */
export async function describeRows(
  db: Connection,
  scope: Scope,
  rows: readonly Row[],
  options: PassageOptions = {},
): Promise<Fact[]> {
  const [self] = scope;
  const rowsOf = new Map<Member, readonly (Row | undefined)[]>([[self, rows]]);
  for (const member of new Set(textMembers(scope).flatMap(stepsTo))) {
    const { from, columns } = member.via!;
    const tuples = rowsOf.get(from)!.map((row) => {
      const tuple = row && columns.map(({ near }) => row.values[near]);
      return tuple?.includes(null) ? undefined : tuple;
    });
    const far = columns.map(({ far }) => far);
    rowsOf.set(member, await lookUp(db, member, far, tuples));
  }
  const { variable } = self.relation;
  const keys = keyColumns(self.relation).filter((column) => hasColumns(self.table, [column]));
  return rows.map(({ values }, at) => {
    const passages = passagesOf(scope, (member) => rowsOf.get(member)![at], options);
    const mentioned = passages.flatMap(({ text, mentions }) =>
      mentions.map(({ begin, end }) => text.slice(begin, end)),
    );
    const named = mentioned.length > 0 ? (variable?.categories ?? []) : keys;
    return {
      key: Object.fromEntries(keys.map((column) => [column, values[column]])),
      title: [...mentioned, ...named.map((column) => values[column] ?? 'null')].join(' · '),
      probability: variable && values.expectation ? Number(values.expectation) : null,
      label: variable && values.dd_label ? values.dd_label === 'true' : null,
      verdict: self.table.hasVerdicts ? (values[VERDICT_FIELD] as Fact['verdict']) : null,
      passages: passages.map((passage) => excerpt(passage, options.longest ?? 2000)),
    };
  });
}

/** The facts with these keys, in the same order. A fact that no longer exists is undefined. */
export async function readFacts(
  db: Connection,
  program: Program,
  name: string,
  keys: readonly FactKey[],
): Promise<(Fact | undefined)[]> {
  const relation = program.relations.find((each) => each.name === name);
  const scope = relation && (await findScope(db, program, relation, { only: keys }));
  const columns = relation ? keyColumns(relation) : [];
  if (!scope || columns.length === 0 || !hasColumns(scope[0].table, columns))
    return keys.map(() => undefined);
  const tuples = keys.map((key) => columns.map((column) => key[column] ?? null));
  const rows = await lookUp(db, scope[0], columns, tuples);
  const present = rows.filter((row) => row !== undefined);
  const facts = await describeRows(db, scope, present);
  const byRow = new Map(present.map((row, at) => [row, facts[at]]));
  return rows.map((row) => row && byRow.get(row));
}
