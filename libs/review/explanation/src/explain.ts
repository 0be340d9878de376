import { isCausedBySql, select, type Connection } from '#base/database';
import { didYouMean, locate, UserError } from '#base/diagnostics';
import type { Relation } from '#language/ddlog';
import { HOLDOUT_TABLE, OBSERVATION_TABLE } from '#language/plan';
import { findVoters, measureVoters } from '#review/evaluation';
import type { Explanation, FactKey } from '#review/results';
import {
  isCategorical,
  inferTaskOf,
  inSnapshot,
  linksOf,
  marginalsOf,
  readFacts,
  readJudged,
  weightQuery,
  type App,
  type JudgedFact,
} from '#review/search';
import { readFactors, type Factor } from './factors.js';
import { reasonsFor, type Question, type Reason } from './reasons.js';
import { categoryName, hasKey, likeliest, readVariables, type Variable } from './variables.js';
import { voterOf, wordingOf } from './voting.js';

const MOST_REASONS = 200;
/**
 * If the reasons add up to within this of the stored probability, the difference is only rounding.
 */
const NOTICEABLE = 1e-4;
/** Beyond these log-odds, a probability is 1 in floating point. */
const CERTAIN = 36;

const pick = (key: FactKey, columns: readonly string[]): FactKey =>
  Object.fromEntries(Object.entries(key).filter(([column]) => columns.includes(column)));

function checkKey({ name, columns, variable }: Relation, key: FactKey): void {
  const names = columns.map(({ name }) => name);
  const unknown = Object.keys(key).find((column) => !names.includes(column));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, names) ?? `its columns are ${names.join(', ')}`;
    throw new UserError(`${name} has no column ${unknown}`, { hint });
  }
  const missing = variable!.keys.filter((column) => !Object.hasOwn(key, column));
  if (missing.length > 0)
    throw new UserError(`a fact of ${name} needs a value for ${missing.join(' and ')}`);
}

/** The states of a variable, each with the model's probability and the one that verdicts leave. */
type Standing = Pick<JudgedFact, 'key' | 'model' | 'probability'>[];

async function findVariable(
  db: Connection,
  relation: Relation,
  key: FactKey,
): Promise<Variable | undefined> {
  const { keys } = relation.variable!;
  const [self] = await readVariables(db, relation, hasKey(pick(key, keys))).catch(
    (cause: unknown) => {
      throw isCausedBySql(cause)
        ? new UserError(`that is no key of ${relation.name}: ${cause.message}`, { cause })
        : cause;
    },
  );
  return self;
}

function standingOf(self: Variable, judged: readonly JudgedFact[]): Standing {
  const [{ key, model, probability }] = judged;
  const isFalse = { key, model: 1 - model, probability: 1 - probability };
  return isCategorical(self.relation) ? [...judged] : [isFalse, ...judged];
}

/** If the key gives no category, the likeliest one is explained. */
function questionFor(self: Variable, states: Standing, key: FactKey): Question | undefined {
  const { categories } = self.relation.variable!;
  if (categories.length === 0) return { self, state: 1, rival: 0 };
  const given = Object.entries(pick(key, categories));
  const fitting = states.filter((state) =>
    given.every(([column, value]) => state.key[column] === value),
  );
  if (fitting.length === 0) return undefined;
  const state = states.indexOf(fitting[likeliest(fitting)]);
  const byModel = states.map(({ model }) => ({ probability: model }));
  return { self, state, rival: states.length > 1 ? likeliest(byModel, state) : state };
}

async function roleOf(
  db: Connection,
  { id, relation, states }: Variable,
): Promise<Explanation['role']> {
  if (!states.some(({ label }) => (isCategorical(relation) ? label : label !== null)))
    return 'query';
  const [{ role }] = await select<Pick<Explanation, 'role'>>(
    db,
    `SELECT CASE WHEN EXISTS (SELECT FROM ${OBSERVATION_TABLE} WHERE variable_id = $1) THEN 'observation'
                 WHEN EXISTS (SELECT FROM ${HOLDOUT_TABLE} WHERE variable_id = $1) THEN 'held-out'
                 ELSE 'evidence' END AS role`,
    [id],
  );
  return role;
}

async function votesOn(
  db: Connection,
  app: App,
  relation: Relation,
  key: FactKey,
): Promise<Explanation['supervision']> {
  const found = [];
  for (const { origin, votes, code } of await findVoters(db, app, relation)) {
    // Repeated votes add up, but repeated rows of the variable relation itself are still one label.
    const vote = origin === relation.name ? 'dd_vote' : 'sum(dd_vote)';
    const rows = await select<{ rule: string; vote: number }>(
      db,
      `SELECT dd_rule AS rule, ${vote} AS vote FROM (${votes}) AS votes WHERE ${hasKey(key)}
       GROUP BY dd_rule, dd_vote ORDER BY 2 DESC, 1`,
    );
    found.push(...rows.map((row) => ({ origin, ...row, code: code.get(row.rule) ?? null })));
  }
  return found;
}

function showFactors(factors: readonly Factor[]): Explanation['reasons'][number]['factors'] {
  const byWeight = new Map<string, Explanation['reasons'][number]['factors'][number]>();
  for (const { wid, rule, feature, weight, featureValue } of factors) {
    const times = featureValue + (byWeight.get(wid)?.times ?? 0);
    const query = weightQuery(rule.name, feature);
    byWeight.set(wid, { rule: rule.name, feature, query, kind: rule.weight.kind, weight, times });
  }
  return [...byWeight.values()];
}

async function showReasons(
  db: Connection,
  app: App,
  { self, state }: Question,
  reasons: readonly Reason[],
): Promise<Explanation['reasons']> {
  const tied = [...new Set(reasons.flatMap(({ others }) => others))];
  const shown = new Map<Variable, Explanation['reasons'][number]['others'][number]>();
  for (const relation of new Set(tied.map(({ relation }) => relation))) {
    const variables = tied.filter((variable) => variable.relation === relation);
    const keys = variables.map(({ states }) => states[likeliest(states)].key);
    for (const [at, fact] of (await readFacts(db, app.program, relation.name, keys)).entries()) {
      const { key, title, probability, label, verdict } = fact!;
      shown.set(variables[at], {
        relation: relation.name,
        key,
        title,
        probability,
        label,
        verdict,
      });
    }
  }
  const voters = reasons.map(({ factors }) => voterOf(factors[0]));
  const names = voters.flatMap((voter) => voter?.name ?? []);
  const accuracyOf = await measureVoters(db, app, self.relation, names);
  return reasons.map(({ push, factors, others }, at) => ({
    push,
    wording: wordingOf(factors, state),
    accuracy: voters[at] ? accuracyOf(voters[at].origin, voters[at].name) : null,
    factors: showFactors(factors),
    others: others.map((other) => shown.get(other)!),
  }));
}

const total = (reasons: readonly Reason[]): number =>
  reasons.reduce((sum, { push }) => sum + (push ?? 0), 0);

/** The part of the model's log-odds that the reasons do not account for, and its likely cause. */
function restOf(
  { state, rival }: Question,
  states: Standing,
  reasons: readonly Reason[],
): Explanation['rest'] {
  const [own, other] = [state, rival].map((at) => states[at].model);
  const sum = total(reasons);
  if (Math.abs(own / (own + other) - 1 / (1 + Math.exp(-sum))) < NOTICEABLE) return null;
  const logOdds = Math.max(-CERTAIN, Math.min(CERTAIN, Math.log(own / other)));
  const isTied = reasons.some(({ others, push }) => others.length > 0 || push === null);
  return { push: logOdds - sum, cause: isTied ? 'loops' : 'outdated' };
}

/** Why a fact has its probability, or nothing if there is no such fact. */
export function explain(
  db: Connection,
  app: App,
  relation: Relation,
  given: FactKey,
): Promise<Explanation | undefined> {
  checkKey(relation, given);
  return inSnapshot(db, async () => {
    const self = await findVariable(db, relation, given);
    if (!self) return undefined;
    const table = await marginalsOf(db, relation);
    const [judged] = await readJudged(db, relation, table, [self.states[0].key]);
    const states = standingOf(self, judged);
    const question = questionFor(self, states, given);
    if (!question) return undefined;
    const { state, rival } = question;
    const isDecided = judged.some(({ verdict }) => verdict && verdict !== 'unsure');
    const { key } = self.states[state];
    const [fact] = await readFacts(db, app.program, relation.name, [key]);
    const role = await roleOf(db, self);
    const isGiven =
      role === 'observation' || (role === 'evidence' && !inferTaskOf(app)!.settings.sampleEvidence);
    const reasons = reasonsFor(question, await readFactors(db, app, self));
    const [strong, weaker] = [reasons.slice(0, MOST_REASONS), reasons.slice(MOST_REASONS)];
    const categories = (isCategorical(relation) ? states : []).map(({ key, probability }) => ({
      key,
      name: categoryName(relation, key),
      probability,
    }));
    const rules = new Set(strong.flatMap(({ factors }) => factors.map(({ rule }) => rule)));
    const { text } = app.source;
    return {
      fact: fact!,
      links: linksOf(app.program, relation)(key),
      role,
      given: isGiven,
      model: isDecided ? states[state].model : null,
      categories: categories.toSorted((a, b) => b.probability - a.probability),
      rival: rival === state ? null : (categories[rival]?.name ?? null),
      reasons: await showReasons(db, app, question, strong),
      weaker: { count: weaker.length, push: total(weaker) },
      logOdds: total(reasons),
      rest: isGiven ? null : restOf(question, states, reasons),
      supervision: await votesOn(db, app, relation, key),
      rules: [...rules]
        .filter(({ role }) => !role)
        .map(({ name, factors: { range } }) => ({
          name,
          line: locate(text, range.start).line,
          code: `${text.slice(range.start, range.end)}.`,
        })),
    };
  });
}
