import { Option, type Command } from 'commander';
import { counted } from '#base/diagnostics';
import { note } from '#base/terminal';
import { ROW_FORMATS, type RowFormat } from '#files/formats';
import type { SearchHit } from '#review/results';
import {
  createIndexes,
  dropSearch,
  dropUnwantedIndexes,
  exportRows,
  relationNamed,
  search,
} from '#review/search';
import { bracketed, oneLine } from '../output/passage.js';
import { printBytes } from '../output/results.js';
import { whoSaysWhat } from '../output/who-says-what.js';
import { parseProbability } from '../probability-option.js';
import { withApp, withDatabase, type Session } from '../session.js';

const SHOWN = 20;

interface Flags {
  readonly above: number;
  readonly below: number;
  readonly sort?: string;
  readonly format?: RowFormat;
}

const indexes = (count: number): string => `${count} ${count === 1 ? 'index' : 'indexes'}`;

const createMissing = ({ db, app }: Session): Promise<number> =>
  createIndexes(db, app, ({ table, column }) =>
    note(`indexing ${column} of ${table.quoted.replaceAll('"', '')}`),
  );

async function update(session: Session): Promise<void> {
  const dropped = await dropUnwantedIndexes(session.db, session.app);
  const made = await createMissing(session);
  const changes = [
    made > 0 && `made ${indexes(made)}`,
    dropped > 0 && `dropped ${indexes(dropped)}`,
  ];
  const told = changes.filter(Boolean).join(', ') || 'nothing to do';
  note(`Search is up to date (${told}), and runs keep it so. \`deepdive ui\` opens it.`);
}

function printHit(relation: string, hit: SearchHit): void {
  const { probability, values, passages } = hit;
  const row = `${relation}(${values.map((value) => JSON.stringify(value)).join(', ')})`;
  const shown = probability === null && passages.length > 0 ? row.slice(0, 100) : row;
  console.log(oneLine(`${probability?.toFixed(3) ?? ''} ${shown}`).trim());
  for (const passage of passages) console.log(`      ${bracketed(passage)}`);
  // On a line of its own, so that the first can still be given to `deepdive explain`.
  if (hit.verdict) console.log(`      (${whoSaysWhat(hit)})`);
}

async function find(
  session: Session,
  name: string,
  q: string,
  { format, ...flags }: Flags,
): Promise<void> {
  const { db, app } = session;
  const relation = relationNamed(app.program, name);
  await createMissing(session);
  if (format) return exportRows(db, app, relation, { q, ...flags, format }, printBytes);
  const { hits, total, count } = await search(db, app, relation, {
    q,
    ...flags,
    limit: SHOWN,
    offset: 0,
  });
  for (const hit of hits) printHit(relation.name, hit);
  const rest = total > SHOWN ? `; these are the first ${SHOWN}, and --format csv prints all` : '';
  note(
    `${{ exact: '', estimated: 'About ', least: 'Over ' }[count]}${counted(total, 'row')} found${rest}.`,
  );
}

export function define(command: Command): void {
  command.description('Searches facts and their text, and keeps the indexes for it.');
  command
    .command('find')
    .description('print the rows of a relation that match a query')
    .argument('<relation>')
    .argument(
      '[query...]',
      'words, "phrases", prefix*, -without, OR, field:word, field=value, field>3',
    )
    .option('--above <probability>', 'the least probability', parseProbability, 0)
    .option('--below <probability>', 'the greatest probability', parseProbability, 1)
    .option('--sort <column>', 'a column or dd_certainty, after - for descending order')
    .addOption(
      new Option('--format <format>', 'print every row, with its text').choices(ROW_FORMATS),
    )
    .action((relation: string, query: string[], flags: Flags) =>
      withApp('reads', (session) => find(session, relation, query.join(' '), flags)),
    );
  command
    .command('update')
    .description('make the indexes that the annotations ask for, which the first search also does')
    .action(() => withApp('reads', update));
  command
    .command('drop')
    .description('remove the indexes')
    .action(() =>
      withDatabase('reads', async ({ db }) => note(`Dropped ${indexes(await dropSearch(db))}.`)),
    );
}
