import { counted, locate, UserError } from '#base/diagnostics';
import type { Instance } from '../language/clauses.js';
import type { Place } from '../language/tokens.js';
import type { Sources } from '../problem.js';
import { collect, sideBySide } from '../solving/network.js';
import { fit, type LearningSettings, type Training } from './fit.js';
import { groundExample, type Example } from './ground-example.js';
import { writeProgram } from './write-program.js';

export interface Learned {
  readonly program: string;
  readonly warnings: readonly string[];
}

const MOST_NAMED = 5;

function where(places: Iterable<Place>): string {
  const lines = [...new Set(places)].map(
    ({ source, range }) => `${source.name}:${locate(source.text, range.start).line}`,
  );
  const all = [...new Set(lines)];
  return (
    all.slice(0, MOST_NAMED).join(', ') +
    (all.length > MOST_NAMED ? ` and ${all.length - MOST_NAMED} more` : '')
  );
}

/** All the examples as one network. An instance of a formula has the same weight in each. */
function combine(examples: readonly Example[]): { learned: Instance[]; training: Training } {
  const learned: Instance[] = [];
  const numbers = new Map<string, number>();
  const renumbered = examples.map(({ program, learned: own }) =>
    own.map((instance) => {
      const rule = program.rules.indexOf(instance.rule);
      const stars = instance.rule.stars.map((star) => instance.negated.has(star));
      const key = JSON.stringify([rule, [...instance.constants], stars]);
      if (!numbers.has(key)) {
        numbers.set(key, learned.length);
        const first = examples[0].program.rules[rule];
        learned.push({
          ...instance,
          rule: first,
          negated: new Set(first.stars.filter((_, at) => stars[at])),
        });
      }
      return numbers.get(key)!;
    }),
  );
  const network = sideBySide(examples.map(({ network }) => network));
  const truth = new Uint8Array(Buffer.concat(examples.map(({ truth }) => truth)));
  const byClause = collect(network.weights.length, (add) => {
    let [first, term] = [0, 0];
    for (const { terms, network } of examples) {
      for (const clause of terms.clauses) add(first + clause, term++);
      first += network.weights.length;
    }
  });
  // One more feature, whose weight stays 1, carries all the weights that are not learned.
  const features = examples.flatMap(({ terms }, at) =>
    terms.features.map((feature) => renumbered[at][feature] ?? learned.length),
  );
  const shares = examples.flatMap(({ terms }) => terms.shares);
  return { learned, training: { network, truth, terms: { byClause, features, shares } } };
}

export function learn(sources: Sources, settings: LearningSettings): Learned {
  const apart = settings.separate && sources.evidence.length > 1;
  const examples = apart
    ? sources.evidence.map((file) => groundExample({ ...sources, evidence: [file] }))
    : [groundExample(sources)];
  const [{ program }] = examples;
  const violated = examples.flatMap(({ violated }) => violated);
  const { learned, training } = combine(examples);
  if (learned.length === 0) {
    throw new UserError('the program has no weight to learn', {
      hint: 'hard formulas and weights marked with @ stay as they are',
    });
  }

  const means = Float64Array.from([
    ...learned.map(({ rule: { weight } }) => ('value' in weight ? weight.value : 0)),
    1,
  ]);
  const { point, informed, converged } = fit(training, means, settings);

  const warnings: string[] = [];
  if (violated.length > 0) {
    warnings.push(
      `warning: the training data breaks ${counted(violated.length, 'hard grounding')}, which learning left out: ${where(violated)}`,
    );
  }
  const taught = new Set(learned.filter((_, feature) => informed[feature]).map(({ rule }) => rule));
  const untaught = learned.filter(({ rule }) => !taught.has(rule)).map(({ rule }) => rule.place);
  if (untaught.length > 0)
    warnings.push(
      `warning: the training data says nothing of these weights, which stay as they were: ${where(untaught)}`,
    );
  if (!converged)
    warnings.push(
      'warning: learning stopped before it had converged; these are the best weights so far',
    );
  const found = new Map<Instance, number>(
    learned.map((instance, feature) => [instance, point[feature]]),
  );
  return { program: writeProgram(program, found), warnings };
}
