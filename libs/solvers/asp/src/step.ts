import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import {
  decodeSource,
  renderDiagnostic,
  ReportedError,
  UserError,
  type SourceFile,
} from '#base/diagnostics';
import type { Relation, Row, Step } from '#solvers/reasoning';
import { AspError } from './asp-error.js';
import { passConstants } from './constants.js';
import { ExitStatus } from './exit-status.js';
import { RUNAWAY_HINT } from './limits.js';
import { withoutLuaStack } from './lua-errors.js';
import { isScaled } from './pipeline/column-codec.js';
import { checkPredicate, readRows, writeFacts } from './pipeline/facts.js';
import { misspeltHeads } from './pipeline/misspelt-heads.js';
import { readOptions, type StepOptions } from './pipeline/step-options.js';
import { runOnce } from './wasm/run-once.js';

const ROWS_BETWEEN_PAUSES = 10_000;

/** clingo's messages, without its closing lines, which say only that there were errors. */
function messagesIn(stderr: string): string[] {
  const lines = withoutLuaStack(stderr).split('\n');
  const own = lines.filter(
    (line) => line && !/^\*\*\* ERROR.*(parsing failed|because of errors|fatal error)/.test(line),
  );
  return own.map((line) => line.replace(/^\*\*\* ERROR: \(clingo\): /, ''));
}

/**
 * Throws if the program uses an input relation with the wrong number of arguments. clingo only logs
 * that, and the answer would be empty with no error.
 */
function refuseWrongArity(stderr: string, inputs: readonly Relation[]): void {
  const unmatched = /^(.*): info: atom does not occur in any rule head:\n +((\w+).*)/gm;
  for (const [, place, atom, predicate] of stderr.matchAll(unmatched)) {
    const columns = inputs.find(({ name }) => name === predicate)?.columns;
    if (!columns) continue;
    throw new UserError(`${place}: ${atom} does not fit the relation ${predicate}`, {
      hint: `its arguments are (${columns.map(({ name }) => name).join(', ')})`,
    });
  }
}

/** Throws if the program shows the output but no rule derives it, which clingo only logs. */
function refuseUnderivedOutput(stderr: string, { output }: Step, program: SourceFile): void {
  const signature = `${output.name}/${output.columns.length}`;
  if (!stderr.includes(`no atoms over signature occur in program:\n  ${signature}\n`)) return;
  const message = `no rule derives ${signature}`;
  const [misspelt] = misspeltHeads(program.text, output.name);
  if (!misspelt) {
    throw new UserError(`${program.name}: ${message}`, {
      hint: `a head must be ${output.name}(${output.columns.map(({ name }) => name).join(', ')})`,
    });
  }
  const hint = `this one derives ${misspelt.name}; did you mean \`${output.name}\`?`;
  const fault = { code: 'underived-output', message, range: misspelt.range, hint };
  throw new ReportedError(renderDiagnostic({ ...fault, severity: 'error' }, program));
}

function warnOfMisspeltHeads({ output, onNote }: Step, program: SourceFile): void {
  const hint = `did you mean \`${output.name}\`?`;
  for (const { name, range } of misspeltHeads(program.text, output.name)) {
    const doubt = { code: 'unused-head', message: `nothing uses ${name}`, range, hint };
    onNote(renderDiagnostic({ ...doubt, severity: 'warning' }, program));
  }
}

/** The best model, as clingo prints it. */
async function bestModel(step: Step, options: StepOptions, program: SourceFile): Promise<string> {
  const { path, signal } = step;
  const { words: constants, files } = passConstants(options.constants);
  for (const [i, input] of step.inputs.entries()) {
    const facts = await writeFacts(input, options.scale, signal);
    files.set(`<input-${i + 1}>`, Buffer.from(facts));
  }
  let [stdout, stderr] = ['', ''];
  const { end, trouble } = await runOnce({
    words: [
      resolve(path),
      ...step.inputs.map((_, i) => `<input-${i + 1}>`),
      ...constants,
      '--quiet=1',
      `--opt-strategy=${options.strategy}`,
      `--seed=${step.seed & 0x7fffffff}`,
    ],
    files,
    ignoresCurrentFolder: true,
    memoryLimit: options.memoryLimit,
    timeLimit: options.timeLimit,
    signal,
    onStdout: (text) => (stdout += text),
    onStderr: (text) => (stderr += text),
  });
  signal.throwIfAborted();
  if (typeof end !== 'number') {
    const searching = stdout.includes('\nSolving...\n');
    const work = searching ? 'before the best model was known' : 'while grounding';
    throw new AspError(
      'time-limit',
      `${path} reached its time limit of ${options.timeLimit} s ${work}`,
      {
        hint: searching ? 'raise time_limit, or try another opt_strategy' : RUNAWAY_HINT,
      },
    );
  }
  if (trouble?.code === 'memory-limit') {
    throw new AspError(trouble.code, `${path}: ${trouble.message}`, trouble);
  }
  const { satisfiable, exhausted } = ExitStatus;
  if (![satisfiable, exhausted, satisfiable + exhausted].includes(end)) {
    throw (
      trouble ??
      new AspError('program', messagesIn(stderr).join('\n') || `${path} did not solve its program`)
    );
  }
  refuseWrongArity(stderr, step.inputs);
  refuseUnderivedOutput(stderr, step, program);
  for (const line of messagesIn(stderr)) step.onNote(line);
  warnOfMisspeltHeads(step, program);
  if (end === exhausted) {
    throw new UserError(`${path} has no answer set for these rows`, {
      hint: 'a constraint that the data may break can be made weak, with `:~`',
    });
  }
  const start = stdout.indexOf('\n', stdout.lastIndexOf('\nAnswer: ') + 1) + 1;
  const finish = stdout.indexOf('\n', start);
  const costs = /^Optimization: (.*)/m.exec(stdout.slice(finish))?.[1];
  if (costs) step.onNote(`the best model costs ${costs}`);
  return stdout.slice(start, finish);
}

/**
 * Runs a program with the input relations as facts. Yields a row for each atom of the output
 * relation in the best model.
 */
export async function* runStep(step: Step): AsyncIterable<Row> {
  const { path, inputs, output, signal, onNote } = step;
  const options = readOptions(step);
  const { scale } = options;
  [...inputs, output].forEach(checkPredicate);
  const saved = await readFile(path).catch((cause: unknown) => {
    throw new UserError(`there is no program ${path}`, { cause });
  });
  const program = { name: path, text: decodeSource(saved, path) };
  for (const { name, columns } of inputs) {
    const names = columns.filter(isScaled).map((column) => column.name);
    if (names.length > 0) onNote(`${name}: ${names.join(', ')} multiplied by ${scale} and rounded`);
  }
  const model = await bestModel(step, options, program);
  let count = 0;
  for (const row of readRows(model, output, { path, scale, onNote })) {
    // Let the event loop run, so that a worker's timers fire even if the consumer never waits.
    if (++count % ROWS_BETWEEN_PAUSES === 0) await setImmediate();
    signal.throwIfAborted();
    yield row;
  }
}
