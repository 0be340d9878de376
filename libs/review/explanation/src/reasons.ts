import { isCategorical } from '#review/search';
import { FACTOR_FUNCTIONS, functionValue } from '#solvers/sampler';
import type { Factor } from './factors.js';
import { cellsOf, messageTo } from './message.js';
import { likeliest, type Variable } from './variables.js';
import { voterOf } from './voting.js';

const MOST_CELLS = 20_000;

/** What to explain: why the variable `self` is in the state `state` rather than in `rival`. */
export interface Question {
  readonly self: Variable;
  readonly state: number;
  readonly rival: number;
}

/**
 * A group of factors: those on this variable alone that share a weight or a voter, or all that connect it to
 * the same other variables.
 */
export interface Reason {
  readonly factors: readonly Factor[];
  readonly others: readonly Variable[];
  /**
   * What it adds to log(P(state) ÷ P(rival)). Null for a hard rule, or a group too large to
   * compute.
   */
  readonly push: number | null;
}

function energiesOf(scope: readonly Variable[], factors: readonly Factor[]): number[] {
  const cells = cellsOf(scope.map(({ states }) => states.length));
  const energies = cells.map(() => 0);
  for (const { rule, weight, featureValue, atoms } of factors) {
    const places = atoms.map(({ variable }) => scope.indexOf(variable));
    const last = atoms.length - 1;
    cells.forEach((states, cell) => {
      let failing = 0;
      for (let at = 0; at < last; at++) if (states[places[at]] !== atoms[at].state) failing++;
      const head = states[places[last]] === atoms[last].state;
      energies[cell] +=
        weight * featureValue * functionValue(FACTOR_FUNCTIONS[rule.function], last, failing, head);
    });
  }
  return energies;
}

function pushOf(
  { self, state, rival }: Question,
  others: readonly Variable[],
  factors: readonly Factor[],
): number | null {
  const scope = [self, ...others];
  const cells = scope.reduce((product, { states }) => product * states.length, 1);
  if (cells > MOST_CELLS || factors.some(({ rule }) => rule.weight.kind === 'hard')) return null;
  const marginals = scope.map(({ states }) => states.map(({ probability }) => probability));
  const message = messageTo(marginals, energiesOf(scope, factors));
  return message[state] - message[rival];
}

/**
 * A categorical variable has factors for every category. Only those on the two compared states, and
 * on each neighbour's likeliest state, are worth showing.
 */
function isRelevant({ self, state, rival }: Question, { atoms }: Factor): boolean {
  return atoms.every(
    (atom) =>
      !isCategorical(atom.variable.relation) ||
      (atom.variable === self ? [state, rival] : [likeliest(atom.variable.states)]).includes(
        atom.state,
      ),
  );
}

/** A name that the factors of one reason share. */
function groupOf(factor: Factor, others: readonly Variable[]): string {
  if (others.length > 0)
    return others
      .map(({ id }) => id)
      .sort()
      .join();
  const voter = voterOf(factor);
  if (voter) return `voter ${voter.origin} ${voter.name}`;
  return factor.rule.role ?? `weight ${factor.wid}`;
}

/** Groups the factors into reasons. Those with no `push` come first, and then the strongest. */
export function reasonsFor(question: Question, factors: readonly Factor[]): Reason[] {
  const groups = new Map<string, { others: Variable[]; factors: Factor[] }>();
  for (const factor of factors) {
    const others = [...new Set(factor.atoms.map(({ variable }) => variable))].filter(
      (each) => each !== question.self,
    );
    const name = groupOf(factor, others);
    if (others.length === 0 && !isRelevant(question, factor)) continue;
    if (!groups.has(name)) groups.set(name, { others, factors: [] });
    groups.get(name)!.factors.push(factor);
  }
  const reasons = [...groups.values()].map(({ others, factors }) => {
    const relevant = factors.filter((factor) => isRelevant(question, factor));
    return {
      others,
      factors: relevant.length > 0 ? relevant : factors.slice(0, 1),
      push: pushOf(question, others, factors),
    };
  });
  const strength = ({ push }: Reason): number => Math.abs(push ?? Number.MAX_VALUE);
  return reasons.sort(
    (a, b) => strength(b) - strength(a) || a.factors[0].feature.localeCompare(b.factors[0].feature),
  );
}
