// `npm start`: runs examples/spouse on its own articles, or on the documents at a path.
import { join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { counted, describeError, printable, UserError } from '#base/diagnostics';
import { packageFile } from '#base/installation';
import { readDocuments, writeSink } from '#files/formats';
import { deepdive } from './deepdive.js';

const USAGE =
  'npm start -- PATH, for a folder of .txt files, or a TSJ, TSV, CSV or JSON-lines file';

interface Couple {
  readonly probability: number;
  readonly name1: string;
  readonly name2: string;
  readonly sentence: string;
}

/** Each couple once, with its most probable sentence. The best come last, and so stay on screen. */
const couplesIn = (relation: string): string => `
  SELECT * FROM (
    SELECT DISTINCT ON (least(name1, name2), greatest(name1, name2)) *
    FROM couples WHERE doc_id LIKE '${relation}/%'
    ORDER BY least(name1, name2), greatest(name1, name2), probability DESC, sentence
  ) AS best ORDER BY probability, name1, name2`;

async function main([path, ...others]: string[]): Promise<void> {
  if (others.length > 0 || path?.startsWith('-')) throw new UserError(`usage: ${USAGE}`);
  // Tests name a copy, so that they leave the checkout's app and its database alone.
  const app = process.env.DEEPDIVE_DEMO_APP ?? packageFile('examples/spouse');
  // npm runs us in the package's folder, wherever the user typed the path.
  const documents = path
    ? readDocuments(resolve(process.env.INIT_CWD ?? '.', path), { onNote: console.error })
    : Readable.from([]);
  await writeSink(join(app, 'input', 'documents.tsv'), documents);
  await deepdive(app, 'run');
  const query = couplesIn(path ? 'documents' : 'articles');
  const lines = (await deepdive(app, 'sql', 'eval', query, 'format=json')).split('\n').slice(0, -1);
  for (const line of lines) {
    const { probability, name1, name2, sentence } = JSON.parse(line) as Couple;
    console.log(printable(`${probability.toFixed(3)}  ${name1} & ${name2}\n       ${sentence}`));
  }
  const order = lines.length > 1 ? '; the most probable are last' : '';
  console.error(
    `\nFound ${counted(lines.length, 'couple')} with a probability of 0.5 or more${order}.`,
  );
  console.error(
    path
      ? "For every mention: cd examples/spouse && ../../bin/deepdive sql 'TABLE couples'"
      : `For your own documents: ${USAGE}.`,
  );
}

process.stdout.on('error', () => process.exit());
main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(printable(`error: ${describeError(error)}`));
  process.exit(1);
});
