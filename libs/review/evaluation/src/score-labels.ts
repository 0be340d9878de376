import { counted } from '#base/diagnostics';
import type { Evaluation } from '#review/results';
import { factsBetween, isUsable, type Evidence, type ScoredFact } from './evidence.js';
import { figuresOf, type Figures, type Wanted } from './figures.js';
import { poolSamples, type Pool } from './pool-samples.js';
import type { IdleSample } from './weigh-sample.js';

/** With fewer true labels than this, the intervals of recall and F1 say little. */
const FEW = 10;

/** A recall that may be this much lower than its estimate rests on too few labels. */
const DOUBTFUL = 0.25;

const IDLE: Record<IdleSample['idle'], string> = {
  unfinished:
    'gives no figure yet: judge its items in order, until each stratum has a usable label',
  moved: 'is left out: it was drawn above a threshold that other facts now reach',
  outgrown: 'is left out: a later sample also stands for facts that appeared since',
};

/** What the labels cannot tell, and which of them were passed over. */
function notesOn({ cells, facts }: Evidence, pool: Pool, figures: Figures): string[] {
  const count = (wanted: (fact: ScoredFact) => boolean): number => facts.filter(wanted).length;
  const [seen, unsure] = ['seen', 'unsure'].map((kind) => count(({ label }) => label === kind));
  const outside = count((fact) => isUsable(fact) && !fact.isImplied && !pool.weights.has(fact));
  const unjudged = count(({ label }) => label === null);
  const [hasAny, isWhole] = [pool.weights.size > 0, factsBetween(cells, 0, pool.from) === 0];
  return [
    !hasAny &&
      'No random sample has a usable label, so precision and recall are not known. Draw one and label it.',
    hasAny &&
      !isWhole &&
      `The labels stand only for facts from ${pool.from} up, so they cannot give recall, F1, the Brier score, or precision below that.`,
    figures.recall &&
      'Recall is among candidates only: a true fact that never became one is not counted.',
    hasAny &&
      isWhole &&
      !pool.isCensus &&
      figures.positives < FEW &&
      `The samples have only ${counted(figures.positives, 'true label')}, too few to say much of recall or F1.`,
    figures.recall &&
      figures.recall.estimate - figures.recall.low > DOUBTFUL &&
      'Go by the interval of recall and of F1: so few labels often miss the true facts among the improbable ones, and then overstate both.',
    pool.appeared > 0 &&
      `About ${counted(pool.appeared, 'fact')} appeared since the draw, of which the labels say nothing. Draw a new sample.`,
    seen > 0 &&
      `Left out: ${counted(seen, 'label')} that the model learned from through @labels, which would flatter it. Hold some out, or draw a new sample.`,
    outside > 0 &&
      `Not counted: ${counted(outside, 'label')} from outside a usable random sample. Labels that were picked by hand, as least certain or by a Mindtagger task stand only for themselves. If a file was drawn at random, import it with --random.`,
    unsure > 0 &&
      `Left out: ${counted(unsure, 'fact')} marked unsure. The figures take such facts to be like the rest.`,
    unjudged > 0 && `Not judged yet: ${counted(unjudged, 'sampled fact')}.`,
    ...pool.idle.map(({ id, idle }) => `Sample ${id} ${IDLE[idle]}.`),
  ].filter((note) => typeof note === 'string');
}

/** A relation's figures from people's labels, weighted for how those were drawn. */
export function scoreLabels(evidence: Evidence, wanted: Wanted): Omit<Evaluation, 'relation'> {
  const pool = poolSamples(evidence);
  const observations = evidence.facts.filter(isUsable).map((fact) => ({
    probability: fact.probability,
    isBest: fact.isBest,
    truth: fact.label === true,
    count: 1,
    weight: pool.weights.get(fact) ?? 0,
  }));
  const figures = figuresOf({ ...evidence, observations, from: pool.from }, wanted);
  return {
    basis: pool.isCensus ? 'census' : pool.weights.size > 0 ? 'samples' : 'none',
    notes: notesOn(evidence, pool, figures),
    ...figures,
  };
}
