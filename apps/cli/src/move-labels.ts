import { counted, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { foldName } from '#language/ddlog';
import { moveLabels } from '#review/labelling';
import { variableNamed } from '#review/search';
import { compileApp, requireAppFolder } from '#store/project';
import { withDatabase } from './session.js';

const isRelation = (subject: string): boolean => !/^(?:task|recall):/.test(subject);

function parseRenames(
  words: readonly string[],
  fold: (name: string) => string,
): Map<string, string> {
  const renames = new Map<string, string>();
  for (const word of words) {
    const [, old, now] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
    if (old === undefined)
      throw new UserError(`cannot understand ${word}`, { hint: 'write OLD_COLUMN=NEW_COLUMN' });
    if (renames.has(fold(old))) throw new UserError(`the column ${old} is renamed twice`);
    renames.set(fold(old), fold(now));
  }
  return renames;
}

/** `deepdive labels move`. */
export function move(
  givenFrom: string,
  givenTo: string,
  words: string[],
  { replace, unmatched }: { replace?: boolean; unmatched?: boolean },
): Promise<void> {
  const { program } = compileApp(requireAppFolder());
  const relation = isRelation(givenTo) ? variableNamed(program, givenTo) : undefined;
  const unmatchedIn = unmatched ? variableNamed(program, givenFrom) : undefined;
  const from = unmatchedIn?.name ?? (isRelation(givenFrom) ? foldName(givenFrom) : givenFrom);
  const to = relation?.name ?? givenTo;
  // A Mindtagger task's columns are a file's, whose case matters.
  const renames = parseRenames(words, (name) => (isRelation(from) ? foldName(name) : name));
  return withDatabase('reads', async ({ db }) => {
    const moved = await moveLabels(db, { from, to, relation, renames, replace, unmatchedIn });
    const changes = [...moved.renames].map(([old, now]) =>
      now ? `; ${old} is now ${now}` : `; ${old} is dropped`,
    );
    const samples = moved.samples > 0 ? ` and ${counted(moved.samples, 'sample')}` : '';
    note(
      `Moved ${counted(moved.labels, 'label')}${samples} from ${from} to ${to}${changes.join('')}.`,
    );
    const { strays } = moved;
    if (strays.length > 0)
      note(
        `warning: ${to} has no fact now for ${strays.length} of them, such as ${JSON.stringify(strays[0])}`,
      );
  });
}
