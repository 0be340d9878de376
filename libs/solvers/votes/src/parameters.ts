import { isBoolean } from './classes.js';
import type { Vote, VotedFact } from './facts.js';
import type { Weights } from './weights.js';

export type VoteWeights = Pick<Weights, 'baseRates' | 'pushes' | 'confusions'>;

interface Ids {
  readonly push: number;
  /** By the category voted on, and then by the category pushed. */
  readonly confusions: Map<string, Map<string, number>>;
}

function remembered<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** Numbers a regression's parameters, among them the base rates, pushes and confusions. */
export class Parameters<Kind extends string = never> {
  readonly kinds: (Kind | 'baseRate' | 'push' | 'confusion')[] = [];
  private readonly baseRates = new Map<string, number>();
  private readonly voters = { for: new Map<string, Ids>(), against: new Map<string, Ids>() };

  add(kind: (typeof this.kinds)[number]): number {
    return this.kinds.push(kind) - 1;
  }

  baseRate(state: string): number {
    return remembered(this.baseRates, state, () => this.add('baseRate'));
  }

  push(vote: Pick<Vote, 'voter' | 'side'>): number {
    return this.idsOf(vote).push;
  }

  confusion(vote: Pick<Vote, 'voter' | 'side'>, on: string, state: string): number {
    const row = remembered(this.idsOf(vote).confusions, on, () => new Map<string, number>());
    return remembered(row, state, () => this.add('confusion'));
  }

  /** By state, the parameters that apply to it. Confusions need categories that all facts share. */
  termsOf({ states, votes }: VotedFact, shared: boolean): number[][] {
    const boolean = isBoolean(states);
    const terms = states.map((state, at) => (boolean && at === 0 ? [] : [this.baseRate(state)]));
    for (const vote of votes) {
      terms[vote.state].push(this.push(vote));
      if (boolean || !shared) continue;
      const on = states[vote.state];
      const row = remembered(this.idsOf(vote).confusions, on, () => new Map<string, number>());
      states.forEach((state, at) => {
        terms[at].push(row.get(state) ?? this.confusion(vote, on, state));
      });
    }
    return terms;
  }

  /** Numbers every weight, and returns their values by id. */
  read({ baseRates, pushes, confusions }: VoteWeights): number[] {
    const values: number[] = [];
    for (const [state, value] of baseRates) values[this.baseRate(state)] = value;
    for (const each of pushes) values[this.push(each)] = each.push;
    for (const each of confusions) values[this.confusion(each, each.on, each.state)] = each.push;
    return values;
  }

  write(values: ArrayLike<number>): VoteWeights {
    const voters = (['for', 'against'] as const).flatMap((side) =>
      [...this.voters[side]].map(([voter, ids]) => ({ voter, side, ids })),
    );
    const confusions = voters.flatMap(({ voter, side, ids }) =>
      [...ids.confusions].flatMap(([on, row]) =>
        [...row].map(([state, id]) => ({ voter, side, on, state, push: values[id] })),
      ),
    );
    return {
      baseRates: new Map([...this.baseRates].map(([state, id]) => [state, values[id]])),
      pushes: voters.map(({ voter, side, ids }) => ({ voter, side, push: values[ids.push] })),
      confusions: confusions.filter(({ push }) => push !== 0),
    };
  }

  private idsOf({ voter, side }: Pick<Vote, 'voter' | 'side'>): Ids {
    return remembered(this.voters[side], voter, () => ({
      push: this.add('push'),
      confusions: new Map(),
    }));
  }
}
