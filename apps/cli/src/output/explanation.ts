import { counted } from '#base/diagnostics';
import type { Explanation } from '#review/results';
import { bracketed, oneLine } from './passage.js';
import { whoSaysWhat } from './who-says-what.js';

type Reason = Explanation['reasons'][number];

const ROLES = {
  query: 'No rule labels it.',
  evidence: "The rules' label was learned from.",
  'held-out': "The rules' label was held out of learning.",
  observation: "The rules' label was observed.",
};
const RESTS = {
  loops: 'the rest: constraints, loops among the tied facts, and sampling',
  outdated: 'the rest: the model has changed since this was inferred; run `deepdive run`',
};
const MOST_CATEGORIES = 10;

const signed = (value: number): string => `${value < 0 ? '-' : '+'}${Math.abs(value).toFixed(3)}`;
const line = (figure: string, text: string): string => `  ${figure.padStart(8)}  ${oneLine(text)}`;

function describeFactor({ rule, feature, kind, weight, times }: Reason['factors'][number]): string {
  const size = `${kind === 'fixed' ? 'fixed ' : ''}weight ${signed(weight)}${times === 1 ? '' : ` × ${times}`}`;
  return `${rule}${feature && `: ${feature}`} (${kind === 'hard' ? 'a constraint' : size})`;
}

function reasonLines({ push, wording, accuracy, factors, others }: Reason): string[] {
  const what = wording ?? factors.map(describeFactor).join(', ');
  const trust = accuracy === null ? '' : ` (learned accuracy ${accuracy.toFixed(2)})`;
  return [
    line(push === null ? '' : signed(push), what + trust),
    ...others.map(({ relation, title, probability }) =>
      line('', `with ${relation} ${title}, at ${probability!.toFixed(3)}`),
    ),
  ];
}

function sumLines({ weaker, rest, logOdds, given, rival, model }: Explanation): string[] {
  const sum = logOdds + (rest?.push ?? 0);
  const inferred = model === null ? 'which is a probability of' : 'so the model alone gives';
  const outcome = given ? 'without its label it would be about' : inferred;
  const meaning = rival
    ? `so ${model === null ? 'it is' : 'the model alone finds it'} ${Math.exp(sum).toPrecision(3)} times as likely as ${rival}`
    : `${outcome} ${(1 / (1 + Math.exp(-sum))).toFixed(3)}`;
  return [
    ...(weaker.count > 0
      ? [line(signed(weaker.push), counted(weaker.count, 'weaker reason'))]
      : []),
    ...(rest ? [line(signed(rest.push), RESTS[rest.cause])] : []),
    line(signed(sum), `in all, ${meaning}`),
  ];
}

function verdictLines({ fact: { verdict }, model }: Explanation): string[] {
  if (model === null) return [];
  const whose =
    verdict && verdict !== 'unsure' ? 'Your verdict' : 'Your verdict on another category';
  return [`${whose} stands. The model alone gave ${model.toFixed(3)}.`];
}

/** An explanation as `deepdive explain` prints it. */
export function describeExplanation(relation: string, explanation: Explanation): string {
  const { fact, role, given, categories, rival, reasons, supervision } = explanation;
  const values = Object.values(fact.key).map((value) => JSON.stringify(value));
  const said = whoSaysWhat(fact);
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', oneLine(title), ...lines] : [];
  return [
    oneLine(`${relation}(${values.join(', ')})`),
    `Probability ${fact.probability!.toFixed(3)}${said && `; ${said}`}. ${ROLES[role]}${given ? ' Inference kept to it.' : ''}`,
    ...verdictLines(explanation),
    ...fact.passages.flatMap((passage) =>
      section(`From ${passage.relation} ${passage.query}`, [`  ${bracketed(passage)}`]),
    ),
    ...section(
      'Categories',
      categories
        .slice(0, MOST_CATEGORIES)
        .map(({ name, probability }) => line(probability.toFixed(3), name)),
    ),
    ...section(`Reasons, as what each adds to the log-odds${rival ? ` against ${rival}` : ''}`, [
      ...reasons.flatMap(reasonLines),
      ...sumLines(explanation),
    ]),
    ...section(
      'Supervision',
      supervision.map(({ origin, rule, vote, code }) => {
        const figure = origin === relation ? String(vote > 0) : `${vote > 0 ? '+' : ''}${vote}`;
        return line(figure, `${origin}: ${rule || 'no rule named'}${code ? `: ${code}` : ''}`);
      }),
    ),
  ].join('\n');
}
