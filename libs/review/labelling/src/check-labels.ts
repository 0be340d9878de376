import { select, type Connection } from '#base/database';
import { counted, nearest } from '#base/diagnostics';
import { quoteWord } from '#functions/udf';
import type { Relation } from '#language/ddlog';
import { findMarginals, readJudged, upstreamOf, type App, type JudgedFact } from '#review/search';
import { guessRenames } from './guess-renames.js';
import { byColumns, fitsRelation } from './keys.js';
import type { Key } from './label.js';
import { moveCommand } from './move-command.js';

export interface LabelCheck {
  /** By variable relation: how many of its facts have been judged correct or incorrect. */
  readonly judged: ReadonlyMap<string, number>;
  readonly warnings: readonly string[];
}

interface Saved {
  readonly key: Key;
  readonly hasVerdict: boolean;
}

const warning = (problem: string, hint: string): string => `warning: ${problem}\n  hint: ${hint}`;

/** Labels whose relation is gone, or whose keys have other columns than their relation. */
async function warnOfRenamed(
  db: Connection,
  subject: string,
  keys: readonly Key[],
  variables: readonly Relation[],
): Promise<string> {
  const had = Object.keys(keys[0]);
  const own = variables.find(({ name }) => name === subject);
  const alike = [
    variables.filter((relation) => fitsRelation(relation, had)),
    variables.filter(({ columns }) => columns.length === had.length),
    variables,
  ].find(({ length }) => length > 0);
  const target = own ?? likeliestOf(subject, alike ?? []);
  const labels = `${counted(keys.length, 'saved label')} of ${subject}`;
  const problem = own
    ? `the key of ${labels} is (${had.join(', ')}), but its columns are now (${own.columns.map(({ name }) => name).join(', ')})`
    : `the app has no variable relation ${subject}, so it leaves out ${labels}`;
  if (!target)
    return warning(problem, `if it was renamed, run \`${moveCommand(subject, 'NEW_NAME')}\``);
  const guess = await guessRenames(db, subject, keys, target);
  if (!guess) return warning(problem, editingHint(subject, target, 'add the new columns'));
  const caution = guess.isSure ? '' : '; check first which column is which';
  const command = moveCommand(subject, target.name, guess.renames);
  return warning(
    problem,
    `${own ? 'to move them' : 'if it was renamed'}, run \`${command}\`${caution}`,
  );
}

function likeliestOf(subject: string, relations: readonly Relation[]): Relation | undefined {
  if (relations.length === 1) return relations[0];
  const names = relations.map(({ name }) => name);
  return relations.find(({ name }) => name === nearest(subject, names));
}

function editingHint(subject: string, { name }: Relation, edit: string): string {
  const [from, to] = [subject, name].map(quoteWord);
  const aside = `${moveCommand(subject, `task:old-${subject}`)}${subject === name ? ' --unmatched' : ''}`;
  return (
    `run \`deepdive labels export ${from} labels.csv\`, ${edit}, and run ` +
    `\`deepdive labels import ${to} labels.csv\`; \`${aside}\` sets the old ones aside`
  );
}

function warnOfUnmatched(
  relation: Relation,
  keys: readonly Key[],
  facts: readonly JudgedFact[],
): string[] {
  const spell = (key: Key): string => JSON.stringify(relation.columns.map(({ name }) => key[name]));
  const present = new Set(facts.map(({ key }) => spell(key)));
  const unmatched = keys.filter((key) => !present.has(spell(key)));
  if (unmatched.length === 0) return [];
  const problem = `${relation.name} has no fact for ${counted(unmatched.length, 'saved label')}, such as ${JSON.stringify(unmatched[0])}`;
  const edit = editingHint(relation.name, relation, 'edit the keys');
  return [warning(problem, `if the facts' keys have changed, ${edit}`)];
}

/** Grounding trains a categorical variable on the first of its categories that a rule calls true. */
function overruledIn(states: readonly JudgedFact[]): JudgedFact[] {
  const trained = states.find(({ label }) => label);
  return states.filter(({ verdict, label }) =>
    verdict === 'correct'
      ? label === false || (trained !== undefined && trained.verdict !== 'correct')
      : verdict === 'incorrect' && label === true,
  );
}

function warnOfOverruled(app: App, relation: Relation, variables: JudgedFact[][]): string[] {
  const upstream = upstreamOf(app, relation).map(({ name }) => name);
  const reader = app.tasks
    .flatMap((task) =>
      task.kind === 'labels' && task.subject === relation.name ? task.writes : [],
    )
    .find((name) => upstream.includes(name));
  const overruled = variables.flatMap(overruledIn);
  if (!reader || overruled.length === 0) return [];
  const [{ key, verdict }] = overruled;
  return [
    warning(
      `another rule overrules ${counted(overruled.length, 'label')} from ${reader} in training ${relation.name}, ` +
        `such as ${JSON.stringify(key)}, which was judged ${verdict}`,
      `the verdicts stand in the results; for the model to learn from them too, make the other rules skip judged facts, or use \`@votes\``,
    ),
  ];
}

/**
 * Compares the saved labels with an app and its last probabilities. Rules' labels are compared only
 * if `isCurrent` says that the last run has seen the present ones. The labels' tables must exist.
 */
export async function checkLabels(
  db: Connection,
  app: App,
  isCurrent: boolean,
): Promise<LabelCheck> {
  const variables = app.program.relations.filter(({ variable }) => variable);
  const subjects = await select<{ subject: string; saved: Saved[] }>(
    db,
    `SELECT subject, json_agg(json_build_object('key', key, 'hasVerdict', verdict IS NOT NULL) ORDER BY updated, hash) AS saved
     FROM dd_labelling.labels WHERE subject NOT LIKE 'task:%' GROUP BY subject ORDER BY subject`,
  );
  const [judged, warnings] = [new Map<string, number>(), [] as string[]];
  for (const { subject, saved } of subjects) {
    const name = subject.replace(/^recall:/, '');
    const relation = variables.find((each) => each.name === name);
    if (name !== subject) {
      // Recall labels move with their relation's, so one warning serves for both.
      if (relation || subjects.some((other) => other.subject === name)) continue;
      const command = moveCommand(name, likeliestOf(name, variables)?.name ?? 'NEW_NAME');
      const problem = `the app has no variable relation ${name}, so it leaves out ${counted(saved.length, 'saved label')} of ${subject}`;
      warnings.push(warning(problem, `if it was renamed, run \`${command}\``));
      continue;
    }
    const fits = (key: Key): boolean => !!relation && fitsRelation(relation, Object.keys(key));
    for (const keys of byColumns(saved.map(({ key }) => key).filter((key) => !fits(key))))
      warnings.push(await warnOfRenamed(db, subject, keys, variables));
    const table = relation && (await findMarginals(db, relation));
    if (!table) continue;
    const found = await readJudged(db, relation, table);
    const facts = found.flat();
    judged.set(name, facts.filter(({ verdict }) => verdict && verdict !== 'unsure').length);
    const keys = saved.flatMap(({ key, hasVerdict }) => (hasVerdict && fits(key) ? [key] : []));
    warnings.push(...warnOfUnmatched(relation, keys, facts));
    if (isCurrent) warnings.push(...warnOfOverruled(app, relation, found));
  }
  return { judged, warnings };
}
