import { nearest } from '#base/diagnostics';
import type { Annotation } from '../program.js';
import type { Reporter } from '../reporter.js';
import type { AnnotationUse, Expression } from '../syntax/syntax-tree.js';

const PLACES = {
  relation: "a relation's declaration",
  column: 'a column',
  function: 'a function that runs a command',
  reasoner: 'a function that takes whole relations',
  rule: 'a rule that derives rows',
  call: 'a function call',
  reasoning: 'a call that passes whole relations',
  inference: 'an inference rule',
  term: 'a value in the head of a rule or a query',
};

export type Place = keyof typeof PLACES;

const KNOWN = new Map<string, readonly Place[]>([
  ['source', ['relation']],
  ['extraction', ['relation']],
  ['labels', ['relation']],
  ['votes', ['relation']],
  ['materialize', ['relation', 'rule', 'call']],
  ['key', ['column']],
  ['searchable', ['column']],
  ['navigable', ['column']],
  ['references', ['column']],
  ['search_type', ['column']],
  ['distributed_by', ['column']],
  ['partition', ['column']],
  ['parallelism', ['function', 'call']],
  ['concurrency', ['function', 'call']],
  ['worker', ['function', 'call']],
  ['all_rows', ['function', 'call']],
  ['volatile', ['function', 'call']],
  ['skip_bad_rows', ['function', 'call']],
  ['timeout', ['function', 'call']],
  ['options', ['reasoner']],
  ['hard', ['inference']],
  ['label', ['rule']],
  ['weight', ['inference']],
  ['name', ['inference']],
  ['feature_value', ['inference']],
  ['semantics', ['inference']],
  ['order_by', ['term']],
]);

/**
 * By place, the annotations that change an app's results, so that misspelling one is an error. Any
 * other unknown annotation is only a warning, since existing apps have typos and annotations of
 * their own.
 */
const DECISIVE: Partial<Record<Place, readonly string[]>> = {
  rule: ['weight', 'hard', 'label'],
  inference: ['weight', 'hard', 'feature_value', 'semantics'],
  term: ['order_by'],
  function: ['all_rows', 'volatile'],
  call: ['all_rows', 'volatile'],
  reasoner: ['options'],
};

function misspeltAs(name: string, place: Place): string | undefined {
  return DECISIVE[place]?.find(
    (meant) => meant !== name && nearest(name, [meant], Math.floor(meant.length / 3)),
  );
}

/** Reports each annotation that means nothing where it stands. */
export function checkAnnotations(
  annotations: readonly AnnotationUse[],
  place: Place,
  report: Reporter,
): void {
  const seen = new Set<string>();
  for (const { name, range } of annotations) {
    const places = KNOWN.get(name);
    const meant = misspeltAs(name, place);
    if (meant) {
      const message = `\`@${name}\` means nothing here, and ignoring it could change the results`;
      report.error('misspelt-annotation', range, message, `did you mean \`@${meant}\`?`);
    } else if (!places) {
      const hint = report.suggest(name, KNOWN.keys()) ?? 'it has no effect, and can be removed';
      report.warning('unknown-annotation', range, `\`@${name}\` is not a known annotation`, hint);
    } else if (!places.includes(place)) {
      const message = `\`@${name}\` has no effect on ${PLACES[place]}`;
      report.warning('misplaced-annotation', range, message, `it goes on ${PLACES[places[0]]}`);
    } else if (seen.has(name) && name !== 'references') {
      const message = `only the first \`@${name}\` counts`;
      report.warning('repeated-annotation', range, message, 'remove one of them');
    }
    seen.add(name);
  }
}

export function findAnnotation(
  annotations: readonly AnnotationUse[],
  name: string,
): AnnotationUse | undefined {
  return annotations.find((annotation) => annotation.name === name);
}

/** The argument of an annotation that takes just one. */
export function soleArgument(
  annotation: AnnotationUse | undefined,
  example: string,
  report: Reporter,
): Expression | undefined {
  if (!annotation || annotation.args.length === 1) return annotation?.args[0].value;
  const { name, range } = annotation;
  report.error('bad-annotation', range, `\`@${name}\` takes one argument`, `write \`${example}\``);
  return undefined;
}

export function literalValue(expression: Expression): Annotation['args'][string] | undefined {
  if (expression.kind !== 'literal') return undefined;
  const { literal } = expression;
  if (literal.kind !== 'number') return literal.kind === 'null' ? null : literal.value;
  const value = Number(literal.digits);
  // Adding zero turns -0 into 0, as JSON would.
  return Number.isFinite(value) ? value + 0 : undefined;
}

/** The annotations of a declaration, checked and as the program keeps them. */
export function declaredAnnotations(
  annotations: readonly AnnotationUse[],
  place: Place,
  report: Reporter,
): Annotation[] {
  checkAnnotations(annotations, place, report);
  return annotations.map(({ name, args }) => {
    const entries = args.flatMap((argument, index) => {
      const value = literalValue(argument.value);
      if (value !== undefined) return [[argument.name ?? String(index), value] as const];
      const message = `this argument of \`@${name}\` is not a constant, and is ignored`;
      report.warning('bad-annotation', argument.value.range, message, 'put a name in quotes');
      return [];
    });
    return { name, args: Object.fromEntries(entries) };
  });
}
