import { addAbortSignal } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { InvalidArgumentError, type Command } from 'commander';
import { printable } from '#base/diagnostics';
import { interruptibly } from '#base/terminal';
import { ExitStatus, runCommand } from '#solvers/asp';

interface Options {
  readonly models?: number;
  readonly const?: string[];
  readonly timeLimit?: number;
  readonly memoryLimit?: number;
  readonly json?: boolean;
}

function parseCount(given: string): number {
  if (/^\d{1,9}$/.test(given)) return Number(given);
  throw new InvalidArgumentError('It must be a whole number.');
}

function parseSeconds(given: string): number {
  if (/^\d*\.?\d+$/.test(given)) return Number(given);
  throw new InvalidArgumentError('It must be a number of seconds.');
}

async function solve(operands: readonly string[], options: Options): Promise<void> {
  const words = [...operands];
  if (options.models !== undefined) words.push(`--models=${options.models}`);
  if (options.json) words.push('--outf=2');
  // If we throw, the process must exit with clingo's error status. The usual 1 would mean
  // "interrupted".
  process.exitCode = ExitStatus.error;
  process.exitCode = await interruptibly((signal) =>
    runCommand({
      words,
      constants: options.const ?? [],
      timeLimit: options.timeLimit || undefined,
      memoryLimit: options.memoryLimit,
      signal,
      readStdin: () => buffer(addAbortSignal(signal, process.stdin)),
      onStdout: (text) => process.stdout.write(text),
      onStderr: (text) => process.stderr.write(printable(text)),
    }),
  );
}

export function define(command: Command): void {
  command
    .description(
      'Finds the answer sets of a logic program, with clingo. Other options go to clingo as they are.',
    )
    .argument('<files...>', 'programs; - is stdin')
    .option('-n, --models <count>', 'stop after this many models; 0 for all', parseCount)
    .option(
      '-c, --const <name=value>',
      'set a constant',
      (definition: string, earlier: string[] = []) => [...earlier, definition],
    )
    .option('--time-limit <seconds>', 'stop after this long', parseSeconds)
    .option('--memory-limit <megabytes>', 'fail beyond this much (default: 2048)', parseCount)
    .option('--json', "print clingo's JSON")
    .allowUnknownOption()
    .addHelpText(
      'after',
      `
Exit status: 10 a model was found, 20 there is none, 30 all models or the optimum were found;
1 and 11 stopped early, without and with a model; 33 out of memory; 65 an error.`,
    )
    .action(solve);
}
