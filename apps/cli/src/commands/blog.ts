import { InvalidArgumentError, Option, type Command } from 'commander';
import { printable } from '#base/diagnostics';
import { note } from '#base/terminal';
import { DEFAULT_SAMPLES, infer, SAMPLERS, type Answer, type InferOptions } from '#solvers/blog';

function wholeNumber(text: string): number {
  const value = /^\d[\d_]*(\.\d+)?(e\d+)?$/i.test(text) ? Number(text.replaceAll('_', '')) : NaN;
  if (Number.isSafeInteger(value)) return value;
  throw new InvalidArgumentError('It must be a whole number, such as 50000 or 1e6.');
}

const rounded = (x: number): string => String(Number(x.toPrecision(6)));

function spell(numbers: NonNullable<Answer['mean']>): string {
  if (!Array.isArray(numbers)) return rounded(numbers);
  const items = numbers.map((item) =>
    Array.isArray(item) ? item.map(rounded).join(', ') : rounded(item),
  );
  return `[${items.join(Array.isArray(numbers[0]) ? '; ' : ', ')}]`;
}

function describe({ query, distribution, binWidth, mean, variance }: Answer): string {
  // JavaScript lists an object's integer keys first, which would put 2 before -1 and 0.5. So
  // numbers are sorted again.
  const entries = Object.entries(distribution).sort(([a], [b]) => Number(a) - Number(b) || 0);
  const lines = entries.flatMap(([value, probability]) => {
    const isBin = binWidth && Number.isFinite(Number(value));
    if (isBin && probability < 0.00005) return [];
    const ends = isBin && [-0.5, 0.5].map((side) => rounded(Number(value) + side * binWidth));
    return `${probability.toFixed(4)}  ${ends ? ends.join(' to ') : value.replaceAll('\n', '\\n')}`;
  });
  if (mean !== undefined && entries.length !== 1) {
    lines.unshift(`mean      ${spell(mean)}`, `variance  ${spell(variance!)}`);
  }
  return printable([query, ...lines].join('\n  '));
}

async function blog(
  paths: string[],
  { json, ...options }: InferOptions & { json?: true },
): Promise<void> {
  const files = paths.map((path) => ({ path }));
  const { answers, effectiveSampleSize, warnings } = await infer(files, options);
  console.log(json ? JSON.stringify(answers, null, 2) : answers.map(describe).join('\n\n'));
  note(`Effective sample size: ${effectiveSampleSize} of ${options.samples}.`);
  warnings.forEach(note);
}

export function define(command: Command): void {
  command
    .description('Answers the queries of a BLOG model, which may be spread over several files.')
    .argument('<files...>')
    .option('-n, --samples <count>', 'samples, or particles, in all', wholeNumber, DEFAULT_SAMPLES)
    .addOption(
      new Option('--sampler <name>', 'by default particle for .dblog, else lw').choices(SAMPLERS),
    )
    .option('--chains <count>', 'independent runs, which are spread over the cores', wholeNumber)
    .option('--seed <number>', 'the same seed gives the same answers', wholeNumber, 0)
    .option('--json', 'print a list of {query, distribution}, with the mean and variance of a real')
    .action(blog);
}
