// A Markov logic program as a step of a pipeline: relations in as evidence, atoms out as rows.
import { counted, didYouMean, refuseUnknownOptions, UserError } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { isInteger, isJson, isNumber, parseColumnType } from '#files/formats';
import type { InputRelation, Relation, Row, Step } from '#solvers/reasoning';
import { UNSTATED } from './language/parse-atoms.js';
import { parseProgram } from './language/parse-program.js';
import type { Dialect, Predicate, Program } from './language/program.js';
import type { FactTable } from './problem.js';
import { readSource } from './read-source.js';
import { faultOf, runJob, settingsOf } from './run-job.js';

interface StepOptions {
  readonly query?: string;
  readonly dialect?: Dialect;
  readonly lazy?: boolean;
  readonly samples?: number;
  readonly flips?: number;
  readonly time_limit?: number;
  readonly max_clauses?: number;
  readonly min_probability?: number;
}

const OPTIONS: Record<keyof StepOptions, (value: unknown) => string | false | undefined> = {
  query: (value) => typeof value !== 'string' && 'must name a predicate',
  dialect: (value) => value !== 'tuffy' && value !== 'alchemy' && 'must be "tuffy" or "alchemy"',
  lazy: (value) => typeof value !== 'boolean' && 'must be TRUE or FALSE',
  samples: (value) => faultOf('samples', value),
  flips: (value) => faultOf('flips', value),
  time_limit: (value) => faultOf('timeLimit', value),
  max_clauses: (value) => faultOf('maxClauses', value),
  min_probability: (value) => !isProbability(value) && 'must be a number from 0 to 1',
};

/** What a column's values are, as constants. */
function kindOf({ type }: Column): 'integer' | 'fraction' | 'boolean' | 'structured' | 'text' {
  const { kind, dimensions } = parseColumnType(type);
  if (dimensions > 0 || isJson(kind)) return 'structured';
  if (isNumber(kind)) return isInteger(kind) ? 'integer' : 'fraction';
  return kind === 'boolean' ? kind : 'text';
}

function isProbability(value: unknown): value is number {
  return typeof value === 'number' && value >= 0 && value <= 1;
}

function readOptions({ options, path }: Step): StepOptions {
  refuseUnknownOptions(options, Object.keys(OPTIONS), path);
  for (const [name, value] of Object.entries(options)) {
    const fault = OPTIONS[name as keyof StepOptions](value);
    if (fault)
      throw new UserError(`the option ${name} of ${path} ${fault}, not ${JSON.stringify(value)}`);
  }
  return options;
}

/**
 * The predicate that a relation matches, ignoring case and underscores: `has_spouse` matches
 * `HasSpouse`. The relation may have one extra column, for the truth value.
 */
function predicateFor({ name, columns }: Relation, { predicates, sources }: Program): Predicate {
  const plain = (text: string): string => text.replaceAll('_', '').toLowerCase();
  const alike = [...predicates.values()].filter((each) => plain(each.name) === plain(name));
  const predicate = predicates.get(name) ?? (alike.length === 1 ? alike[0] : undefined);
  if (!predicate) {
    throw new UserError(`${sources[0].name} declares no predicate ${name}`, {
      hint:
        didYouMean(name, predicates.keys()) ?? 'a relation stands for the predicate of its name',
    });
  }
  const [extra, ...more] = columns.slice(predicate.types.length);
  const fits = !extra || ['fraction', 'boolean'].includes(kindOf(extra));
  if (columns.length >= predicate.types.length && more.length === 0 && fits) return predicate;
  throw new UserError(
    `${name} has ${counted(columns.length, 'column')}, but ${predicate.name} in ${sources[0].name} has ${counted(predicate.types.length, 'argument')}`,
    {
      hint: 'give it a column for each argument, and perhaps a last one, a float or a boolean, for the truth',
    },
  );
}

function textOf(value: unknown): string {
  if (typeof value !== 'object') return `${value as string | number | bigint | boolean}`;
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'bigint' ? String(item) : item,
  );
}

/** Turns a column's values into constants, and back. */
class Constants {
  private readonly structured = new Map<string, unknown>();

  writer(column: Column): (value: unknown) => string {
    if (kindOf(column) !== 'structured') return textOf;
    return (value) => {
      const text = textOf(value);
      this.structured.set(text, value);
      return text;
    };
  }

  reader(column: Column): (text: string) => unknown {
    const kind = kindOf(column);
    return (text) => {
      if (kind === 'text') return text;
      if (kind === 'structured') return this.structured.get(text) ?? text;
      if (kind === 'boolean' && /^(true|false)$/i.test(text)) return /^t/i.test(text);
      if (kind !== 'boolean' && /^-?\d+$/.test(text))
        return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
      if (kind === 'fraction' && text.trim() && !isNaN(Number(text))) return Number(text);
      throw new UserError(
        `the constant ${JSON.stringify(text)} does not fit the column ${column.name}, of type ${column.type}`,
      );
    };
  }
}

async function readTable(
  input: InputRelation,
  program: Program,
  known: Constants,
  signal: AbortSignal,
): Promise<FactTable> {
  const { name, columns } = input;
  const predicate = predicateFor(input, program);
  const width = predicate.types.length;
  const writers = columns.map((column) => known.writer(column));
  const facts: FactTable['facts'][number][] = [];
  for await (const row of input.rows) {
    signal.throwIfAborted();
    const constants = row.slice(0, width).map((value, at) => {
      if (value !== null) return writers[at](value);
      throw new UserError(`${name}.${columns[at].name} holds a null, which is no constant`, {
        hint: 'leave those rows out with IS NOT NULL',
      });
    });
    const truth = width === columns.length || row[width];
    if (truth !== null && typeof truth !== 'boolean' && !isProbability(truth)) {
      throw new UserError(
        `${name}.${columns[width].name} holds ${textOf(truth)}, which is no probability`,
        {
          hint: 'give a number from 0 to 1, or a null for an unknown atom',
        },
      );
    }
    facts.push({ constants, probability: truth === null ? UNSTATED : Number(truth) });
  }
  return { name, predicate: predicate.name, facts };
}

/**
 * Runs a program on the input relations. If the output has an extra column for a probability, it
 * gets the marginals. Otherwise it gets a most likely world.
 */
export async function* runStep(step: Step): AsyncIterable<Row> {
  const { output, seed, signal } = step;
  const options = readOptions(step);
  const { dialect, lazy, samples, flips, min_probability: least = 0 } = options;
  const source = await readSource(step.path);
  const program = parseProgram([source], dialect);
  const predicate = predicateFor({ ...output, name: options.query ?? output.name }, program);
  const last = output.columns.at(predicate.types.length);
  const goal = last && kindOf(last) === 'fraction' ? 'marginal' : 'map';
  const known = new Constants();
  const tables: FactTable[] = [];
  for (const input of step.inputs) tables.push(await readTable(input, program, known, signal));

  const query = [{ name: 'the output', text: predicate.name }];
  const sources = {
    program: [source],
    evidence: [],
    tables,
    query,
    dialect,
    maxClauses: options.max_clauses,
  };
  const settings = {
    ...settingsOf({ seed, samples, flips, timeLimit: options.time_limit }),
    lazy,
    withEvidence: true,
  };
  const { atoms, warnings } = await runJob('infer', { sources, goal, settings }, { signal });
  for (const warning of warnings) step.onNote(warning);
  const readers = output.columns.map((column) => known.reader(column));
  for (const { constants, probability } of atoms) {
    if (probability === 0 || probability < least) continue;
    const row = constants.map((text, at) => readers[at](text));
    yield last ? [...row, goal === 'marginal' ? probability : true] : row;
  }
}
