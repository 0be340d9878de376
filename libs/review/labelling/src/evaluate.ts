import type { Connection } from '#base/database';
import { counted } from '#base/diagnostics';
import type { Relation } from '#language/ddlog';
import { tasksFor } from '#language/plan';
import { scoreLabels, type Wanted } from '#review/evaluation';
import type { Evaluation } from '#review/results';
import { inferTaskOf, inSnapshot, marginalsOf, type App } from '#review/search';
import { findStale, readPins } from '#store/incremental';
import { readAnswerKey } from './answer-key.js';
import { prepareLabels } from './prepare-labels.js';
import { readEvidence } from './read-evidence.js';
import { scoreAnswerKey } from './score-answer-key.js';

async function staleNotes(db: Connection, app: App): Promise<string[]> {
  const tasks = tasksFor(app.tasks, [inferTaskOf(app)!], await readPins(db));
  if ((await findStale(db, tasks)).length === 0) return [];
  return [
    "The results are stale: the app, its data or its labels have changed since the last run. These figures are that run's.",
  ];
}

async function scoreSaved(
  db: Connection,
  app: App,
  relation: Relation,
  wanted: Wanted,
): Promise<Omit<Evaluation, 'relation'>> {
  const { strays, ...evidence } = await readEvidence(db, app, relation, wanted.threshold);
  const scores = scoreLabels(evidence, wanted);
  if (strays > 0) scores.notes.push(`Left out: ${counted(strays, 'label')} with no fact now.`);
  return scores;
}

/**
 * How right a relation's present probabilities are, by people's saved labels or else by the answer
 * key in the file `gold`. `deepdive evaluate` and the Quality page both show this.
 */
export async function evaluate(
  db: Connection,
  app: App,
  relation: Relation,
  { gold, ...wanted }: Wanted & { readonly gold?: string },
): Promise<Evaluation> {
  await marginalsOf(db, relation);
  await prepareLabels(db);
  const answers = gold === undefined ? undefined : await readAnswerKey(db, relation, gold);
  const scores = await inSnapshot(db, () =>
    answers
      ? scoreAnswerKey(db, app, relation, answers, wanted)
      : scoreSaved(db, app, relation, wanted),
  );
  return {
    relation: relation.name,
    ...scores,
    notes: [...(await staleNotes(db, app)), ...scores.notes],
  };
}
