import type { Connection } from '#base/database';
import type { Program, Relation } from '#language/ddlog';
import { drawFacts } from './draw-facts.js';
import { drawTexts } from './draw-texts.js';
import { recallSubject } from './label.js';
import { prepareLabels } from './prepare-labels.js';
import type { Design } from './sample.js';
import { createSample } from './samples.js';

export interface Draw {
  readonly strategy: Exclude<Design['strategy'], 'file'>;
  /** The probability from which a fact counts as found. */
  readonly threshold: number;
  readonly size: number;
  /** For the 'texts' strategy: comma-separated words, of which a text must contain at least one. */
  readonly containing?: string;
  /** Makes a draw of facts repeatable. */
  readonly seed?: number;
  readonly name?: string;
}

/** Returns the new sample's id. */
export async function drawSample(
  db: Connection,
  program: Program,
  relation: Relation,
  draw: Draw,
): Promise<number> {
  const { strategy, threshold, size, seed, containing } = draw;
  const about = {
    stratified: 'by probability',
    above: `from ${threshold} up`,
    random: 'at random',
    uncertain: 'least certain',
    texts: 'recall',
  };
  const name = draw.name || `${relation.name}, ${about[strategy]}`;
  const common = { strategy, relation: relation.name, threshold };
  await prepareLabels(db);
  if (strategy === 'texts') {
    const { population, items, roles } = await drawTexts(db, program, relation, draw);
    const markKinds = [{ name: relation.name, roles, multiple: true }];
    const design = { ...common, mode: 'recall' as const, population, containing, markKinds };
    return createSample(db, { name, subject: recallSubject(relation.name), design }, items);
  }
  const { items, ...from } = await drawFacts(db, program, relation, {
    strategy,
    threshold,
    size,
    seed,
  });
  const design = { ...common, mode: 'precision' as const, ...from, markKinds: [] };
  return createSample(db, { name, subject: relation.name, design }, items);
}
