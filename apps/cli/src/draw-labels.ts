import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { counted, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { describeSource, writeSink, type RowFormat } from '#files/formats';
import { drawSample, readItems, removeSample, sampleFile } from '#review/labelling';
import { variableNamed } from '#review/search';
import { compileApp, requireAppFolder } from '#store/project';
import { printBytes } from './output/results.js';
import { withDatabase } from './session.js';

const wholeNumberFrom =
  (least: number) =>
  (given: string): number => {
    if (/^\d{1,9}$/.test(given) && Number(given) >= least) return Number(given);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to 999999999.`);
  };

function formatFor(file: string): RowFormat {
  const existing = statSync(file, { throwIfNoEntry: false });
  if (existing?.isFile() && existing.size > 0) {
    throw new UserError(`${file} exists, and may hold labels`, {
      hint: 'name another file, or remove it',
    });
  }
  const { format = extname(file) ? undefined : 'csv' } = describeSource(file);
  if (format === 'csv' || format === 'tsv' || format === 'json') return format;
  throw new UserError(`cannot tell what to write to ${file}`, {
    hint: 'end its name in .csv, .tsv or .json',
  });
}

function draw(
  given: string,
  file: string | undefined,
  { size, seed }: { size: number; seed?: number },
): Promise<void> {
  const { program } = compileApp(requireAppFolder());
  const relation = variableNamed(program, given);
  const format = file ? formatFor(file) : 'csv';
  return withDatabase('reads', async ({ db }) => {
    const design = { strategy: 'stratified', threshold: 0.5, size, seed } as const;
    const id = await drawSample(db, program, relation, design);
    const items = await readItems(db, id, { offset: 0, limit: size });
    const bytes = sampleFile(relation, items, format);
    try {
      await (file ? writeSink(file, bytes) : printBytes(bytes));
    } catch (error) {
      await removeSample(db, id);
      throw error;
    }
    const judged = items.filter(({ label }) => label.verdict).length;
    note(
      `Drew sample ${id}: ${counted(items.length, 'fact')} of ${relation.name}${judged > 0 ? `, ${judged} of them labelled already` : ''}.`,
    );
    note(
      `Write true, false or unsure as each label, from the top and as far as you like. Then: deepdive labels import ${relation.name} ${file ?? 'FILE'}`,
    );
  });
}

/** `deepdive labels draw`. */
export function defineDraw(command: Command): void {
  command
    .description('draw a sample across probabilities, as a file to fill in and import')
    .argument('<relation>', 'a relation of random variables')
    .argument('[file]', 'default: CSV to stdout')
    .option('--size <count>', 'how many facts to draw', wholeNumberFrom(1), 100)
    .option('--seed <number>', 'makes the draw repeatable', wholeNumberFrom(0))
    .action(draw);
}
