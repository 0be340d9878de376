import { rulesOn, type Model, type VariableRelation } from '#language/plan';
import type { Weights } from '#solvers/votes';
import type { Adjustment, WeightName } from '#store/grounding';

const parse = (name: string): string[] => JSON.parse(name) as string[];

/**
 * A relation's final model as changes to the trained weights. `names` says which weight each of its
 * features is. The names of voters and categories are as `IdentifiedFact` describes.
 */
export function adjustmentsFor(
  model: Model,
  relation: VariableRelation,
  { scale, features, baseRates, pushes, confusions }: Weights,
  names: readonly WeightName[],
): Adjustment[] {
  const rules = rulesOn(model, relation).map(({ rule }) => rule);
  const ofVoter = (role: string, name: string, ...rest: string[]): WeightName => {
    const [origin, voter] = parse(name);
    const { name: rule } = rules.find(
      (each) => each.role === role && each.votes!.relation === origin,
    )!;
    return { rule, parameters: [voter, ...rest] };
  };
  const isBoolean = relation.categories.length === 0;
  // A weight on a Boolean moves its log-odds by twice as much.
  const unit = isBoolean ? 0.5 : 1;
  const rule = rules.find(({ role }) => role === 'base-rate')!.name;
  const logOdds = (baseRates.get('true') ?? 0) - (baseRates.get('false') ?? 0);
  return [
    ...rules
      .filter(({ heads, weight }) => heads.length === 1 && weight.kind === 'learned')
      .map(({ name }) => ({ rule: name, scale })),
    ...[...features].map(([weight, change]) => ({ ...names[weight], change })),
    ...(isBoolean
      ? [{ rule, parameters: [], change: unit * logOdds }]
      : [...baseRates].map(([state, change]) => ({ rule, parameters: parse(state), change }))),
    ...pushes.map(({ voter, side, push }) => ({
      ...ofVoter('votes', voter, side),
      change: unit * push,
    })),
    ...confusions.map(({ voter, side, on, state, push }) => ({
      ...ofVoter('confusion', voter, side, ...parse(on), ...parse(state)),
      change: push,
    })),
  ];
}
