import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { Readable } from 'node:stream';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { counted, ReportedError, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { writeSink } from '#files/formats';
import {
  faultOf,
  formatAtom,
  readableLines,
  readSource,
  runJob,
  settingsOf,
  wcnfLines,
  type Sources,
} from '#solvers/mln';

interface Flags {
  readonly program: string[];
  readonly evidence?: string[];
  readonly query?: string[];
  readonly queryFile?: string[];
  readonly result?: string;
  readonly dialect?: Sources['dialect'];
  readonly openWorld?: string[];
  readonly closedWorld?: string[];
  readonly lazy?: boolean;
  readonly maxClauses?: number;
  readonly seed?: number;
  readonly threads?: number;
  readonly timeLimit?: number;
  readonly flips?: number;
  readonly samples?: number;
  readonly priorDeviation?: number;
  readonly separate?: boolean;
  readonly format?: 'text' | 'wcnf';
  readonly world: string;
}

/** Does a subcommand's work, and returns the lines of its result. */
type Work = (sources: Sources, flags: Flags) => Promise<Iterable<string>>;

const repeated = (given: string, earlier: string[] = []): string[] => [...earlier, given];

/** Tuffy and Alchemy put commas between files, but a file's name may hold one too. */
const listed = (given: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...(existsSync(given) ? [given] : given.split(',').map((item) => item.trim())),
];

function numberOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((given) => {
    const fault = faultOf(option.attributeName(), given.trim() ? Number(given) : NaN);
    if (fault) throw new InvalidArgumentError(`It ${fault}.`);
    return Number(given);
  });
}

const lazy = (): Option => new Option('--lazy', 'ground only what the answer needs');
const timeLimit = (): Option =>
  numberOption('--time-limit <seconds>', 'then stop, with the best so far');
const seed = (): Option => numberOption('--seed <number>', 'by default 0');
const search = (): Option[] => [
  lazy(),
  timeLimit(),
  seed(),
  numberOption('--threads <count>', 'by default one for each core'),
];

function inference(goal: 'map' | 'marginal'): Work {
  return async (sources, flags) => {
    const settings = { ...settingsOf(flags), lazy: flags.lazy };
    const { atoms, cost, exact, size, warnings } = await runJob(
      'infer',
      { sources, goal, settings },
      flags,
    );
    warnings.forEach(note);
    const method = exact ? 'exact' : goal === 'map' ? 'MaxWalkSAT' : 'MC-SAT';
    const costs = goal === 'map' ? `, cost ${formatCost(cost)}` : '';
    note(`${counted(size.atoms, 'atom')}, ${counted(size.clauses, 'clause')}; ${method}${costs}`);
    return atoms.map(
      ({ predicate, constants, probability }) =>
        (goal === 'map' ? '' : `${probability.toFixed(4)}\t`) + formatAtom(predicate, constants),
    );
  };
}

const learn: Work = async (sources, flags) => {
  const { priorDeviation, separate } = flags;
  const settings = { ...settingsOf(flags), priorDeviation, separate };
  const { program, warnings } = await runJob('learn', { sources, settings });
  warnings.forEach(note);
  return [program.replace(/\n$/, '')];
};

const ground: Work = async (sources, { lazy, format }) => {
  const grounded = await runJob('ground', { sources, lazy });
  grounded.warnings.forEach(note);
  return (format === 'wcnf' ? wcnfLines : readableLines)(grounded);
};

const cost: Work = async (sources, flags) => {
  const world = await readSource(flags.world);
  const { cost, broken, warnings } = await runJob('cost', { sources, world, lazy: flags.lazy });
  warnings.forEach(note);
  if (broken)
    throw new ReportedError(`${broken}\nThe soft formulas alone cost ${formatCost(cost)}.`);
  return [formatCost(cost)];
};

function formatCost(cost: number): string {
  return String(Number(cost.toFixed(6)));
}

/**
 * Checks --result before the work starts, so that a typo neither wastes the work nor overwrites an
 * input.
 */
function checkResultFile({ result, program, evidence = [], queryFile = [], world }: Flags): void {
  if (!result) return;
  if (!existsSync(dirname(result)))
    throw new UserError(`cannot write ${result}: there is no such folder`);
  if (!statSync(result, { throwIfNoEntry: false })?.isFile()) return;
  const inputs = [...program, ...evidence, ...queryFile, world].filter(
    (path) => path && existsSync(path),
  );
  if (
    inputs.some((path) => statSync(path).isFile() && realpathSync(path) === realpathSync(result))
  ) {
    throw new UserError(`${result} is also an input`, { hint: 'write the result to another file' });
  }
}

function* chunks(lines: Iterable<string>): Generator<Buffer> {
  let text = '';
  for (const line of lines) {
    if ((text += `${line}\n`).length < 1 << 16) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(text);
}

async function run(work: Work, flags: Flags): Promise<void> {
  checkResultFile(flags);
  const [program, evidence, queryFiles] = await Promise.all(
    [flags.program, flags.evidence, flags.queryFile].map((paths = []) =>
      Promise.all(paths.map(readSource)),
    ),
  );
  const query = [...(flags.query ?? []).map((text) => ({ name: '--query', text })), ...queryFiles];
  const { dialect, openWorld, closedWorld, maxClauses } = flags;
  const lines = await work(
    { program, evidence, query, dialect, openWorld, closedWorld, maxClauses },
    flags,
  );
  await writeSink(flags.result ?? '/dev/stdout', Readable.from(chunks(lines)));
}

export function define(command: Command): void {
  command.description("Runs Markov logic programs, in Tuffy's or Alchemy's dialect.");
  function add(name: string, description: string, work: Work, options: Option[]): void {
    const subcommand = command
      .command(name)
      .description(description)
      .requiredOption('-i, --program <files>', 'the declarations and formulas', listed)
      .option('-e, --evidence <files>', 'the known atoms', listed)
      .option('-q, --query <predicates>', 'such as "Smokes,Friends(Anna,x)"', repeated)
      .option('--query-file <files>', 'the same, one a line', listed)
      .option('-r, --result <file>', 'instead of stdout')
      .addOption(
        new Option('--dialect <name>', 'by default it is detected').choices(['tuffy', 'alchemy']),
      )
      .option('--closed-world <predicates>', 'their unlisted atoms are false', listed)
      .addOption(numberOption('--max-clauses <count>', 'refuse a larger grounding'))
      .action((flags: Flags) => run(work, flags));
    if (name !== 'learn')
      subcommand.option('--open-world <predicates>', 'their unlisted atoms are unknown', listed);
    for (const option of options) subcommand.addOption(option);
  }
  add('map', 'list the true atoms of the most likely world', inference('map'), [
    ...search(),
    numberOption('--flips <count>', "MaxWalkSAT's flips for each atom"),
  ]);
  add('marginal', "give each atom's probability", inference('marginal'), [
    ...search(),
    numberOption('--samples <count>', "MC-SAT's steps"),
  ]);
  add('learn', 'write the program with weights learned from the evidence', learn, [
    timeLimit(),
    seed(),
    numberOption('--samples <count>', "MC-SAT's steps"),
    numberOption(
      '--prior-deviation <number>',
      'how far a weight is expected to move; by default 2',
    ),
    new Option('--separate', 'each evidence file is a database of its own'),
  ]);
  add('ground', 'write the ground clauses', ground, [
    lazy(),
    new Option('--format <name>').choices(['text', 'wcnf']).default('text'),
  ]);
  add('cost', "score any engine's most likely world", cost, [
    lazy(),
    new Option('--world <file>', 'its true atoms').makeOptionMandatory(),
  ]);
}
