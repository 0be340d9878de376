import { counted, withCommas } from '#base/diagnostics';
import type { Evaluation, Figure } from '#review/results';
import { printTable } from './table.js';

const FIGURES = [
  ['precision', 'precision'],
  ['recall', 'recall'],
  ['f1', 'F1'],
  ['accuracy', 'accuracy'],
  ['brier', 'Brier score'],
  ['calibrationError', 'calibration error'],
] as const;

const fixed = (value: number): string => value.toFixed(3);

function describeBasis({ basis, positives, negatives }: Evaluation): string {
  const labels = `${withCommas(positives)} true and ${withCommas(negatives)} false`;
  if (basis === 'gold') return `By the answer key, the candidates are ${labels}.`;
  return basis === 'census'
    ? `Measured on ${labels} labels, which need no sample.`
    : `Estimated from ${labels} labels, weighted for how they were drawn.`;
}

/** Which threshold reaches the wanted precision. */
function describeWanted({ wanted, curve }: Evaluation): string {
  const goal = `a precision of ${wanted.precision}`;
  if (wanted.threshold === null) return `No threshold reaches ${goal} on these labels.`;
  const at = (threshold: number): string => {
    const { recall } = curve.find((point) => point.threshold === threshold)!;
    if (!recall) return String(threshold);
    const interval =
      recall.low < recall.high ? ` (${fixed(recall.low)} to ${fixed(recall.high)})` : '';
    return `${threshold}, where recall is ${fixed(recall.estimate)}${interval}`;
  };
  if (wanted.assured === wanted.threshold)
    return `The lowest threshold that reaches ${goal} is ${at(wanted.threshold)}.`;
  const safer =
    wanted.assured === null
      ? 'it takes more labels to be sure of any'
      : `the whole interval reaches it at ${at(wanted.assured)}`;
  return `The lowest threshold that seems to reach ${goal} is ${at(wanted.threshold)}.\nIt was picked on these same labels, which flatters it; ${safer}.`;
}

function printFigures(evaluation: Evaluation): void {
  const known = FIGURES.flatMap(([field, name]) =>
    evaluation[field] ? { name, figure: evaluation[field] } : [],
  );
  const ranges = evaluation.calibration.filter(({ accuracy }) => accuracy);
  const isExact =
    known.every(({ figure }) => figure.low === figure.high) && evaluation.basis !== 'samples';
  const interval = isExact ? [] : ['95% interval'];
  const cells = (figure: NonNullable<Figure>): string[] => [
    fixed(figure.estimate),
    ...interval.map(() => `${fixed(figure.low)} to ${fixed(figure.high)}`),
  ];
  if (known.length > 0) {
    console.log();
    printTable(
      ['figure', 'value', ...interval],
      known.map(({ name, figure }) => [name, ...cells(figure)]),
    );
  }
  if (ranges.length > 0) {
    console.log();
    printTable(
      ['probability', 'facts', 'labels', 'mean', 'true', ...interval],
      ranges.map(({ from, to, facts, positives, negatives, given, accuracy }) => [
        `${from} to ${to}`,
        facts,
        positives + negatives,
        fixed(given),
        ...cells(accuracy!),
      ]),
    );
  }
}

/** Prints the figures that the labels can give, and then what they cannot tell. */
export function printEvaluation(evaluation: Evaluation): void {
  const { relation, facts, threshold, basis, agreement, notes } = evaluation;
  console.log(`${relation}: ${counted(facts, 'fact')} at ${threshold} or more.`);
  if (!evaluation.precision && !evaluation.recall && agreement.labels > 0) {
    console.log(
      `The model agrees with ${withCommas(agreement.agreed)} of ${counted(agreement.labels, 'label')}, which says nothing of other facts.`,
    );
  }
  if (basis !== 'none') {
    console.log(describeBasis(evaluation));
    printFigures(evaluation);
    console.log(`\n${describeWanted(evaluation)}`);
  }
  if (notes.length > 0) console.log(`\n${notes.map((note) => `- ${note}`).join('\n')}`);
  if (basis === 'none')
    console.log(`\nTo draw a sample: deepdive labels draw ${relation} sample.csv`);
}
