// Reads the user's files into a program, its evidence and its queries, ready for grounding.
import { totalmem } from 'node:os';
import { didYouMean, SourceError, UserError, type SourceFile } from '#base/diagnostics';
import { Evidence } from './grounding/evidence.js';
import { Grounding } from './grounding/grounding.js';
import { instancesOf } from './language/clauses.js';
import { parseFacts, parseQueries, wholePredicate, type Query } from './language/parse-atoms.js';
import { parseProgram } from './language/parse-program.js';
import type { Dialect, Predicate, Program } from './language/program.js';
import { errorAt } from './language/tokens.js';

/** Evidence that comes from rows, not text. */
export interface FactTable {
  /** The relation's name, for messages. */
  readonly name: string;
  readonly predicate: string;
  readonly facts: readonly { readonly constants: string[]; readonly probability: number }[];
}

export interface Sources {
  readonly program: readonly SourceFile[];
  readonly evidence: readonly SourceFile[];
  readonly tables?: readonly FactTable[];
  readonly query: readonly SourceFile[];
  readonly dialect?: Dialect;
  readonly openWorld?: readonly string[];
  readonly closedWorld?: readonly string[];
  readonly maxClauses?: number;
}

export interface Problem {
  readonly evidence: Evidence;
  /** If the user gave none, every predicate. */
  readonly queries: readonly Query[];
  readonly warnings: string[];
}

/** A clause takes up to about 250 bytes on its way through grounding and inference. */
function defaultMaxClauses(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
  return Math.min(30e6, Number((memory / 2 / 250).toPrecision(1)));
}

function findPredicate({ predicates }: Program, name: string): Predicate {
  const predicate = predicates.get(name);
  if (predicate) return predicate;
  throw new UserError(`the program declares no predicate ${name}`, {
    hint: didYouMean(name, predicates.keys()),
  });
}

export function byConstants(a: { constants: readonly string[] }, b: typeof a): number {
  const at = a.constants.findIndex((text, column) => text !== b.constants[column]);
  return at < 0 ? 0 : a.constants[at] < b.constants[at] ? -1 : 1;
}

function addTable(evidence: Evidence, { name, predicate, facts }: FactTable): void {
  const declared = findPredicate(evidence.program, predicate);
  try {
    // Sort, because rows come in any order and the search depends on how atoms are numbered.
    for (const { constants, probability } of facts.toSorted(byConstants)) {
      evidence.fact(declared, constants, probability, { start: 0, end: 0 });
    }
  } catch (cause) {
    if (!(cause instanceof SourceError)) throw cause;
    throw new UserError(`in ${name}, ${cause.message}`, { hint: 'give each atom one row', cause });
  }
}

export function readProblem(sources: Sources): Problem {
  const program = parseProgram(sources.program, sources.dialect);
  if (program.predicates.size === 0) {
    throw new UserError(
      `${sources.program.map(({ name }) => name).join(', ')} declares no predicate`,
    );
  }
  const evidence = new Evidence(program);
  for (const source of sources.evidence) parseFacts(source, program, evidence);
  for (const table of sources.tables ?? []) addTable(evidence, table);
  const asked = sources.query.flatMap((source) => parseQueries(source, program));
  if (sources.query.length > 0 && asked.length === 0) {
    throw new UserError(`${sources.query[0].name} names no predicate`);
  }
  for (const { predicate, terms } of asked) {
    terms.forEach(
      (term, at) =>
        term.kind === 'constant' && evidence.addConstant(term.text, predicate.types[at]),
    );
  }

  const named = (names: readonly string[] = []): Set<Predicate> =>
    new Set(names.map((name) => findPredicate(program, name)));
  const [open, closed] = [named(sources.openWorld), named(sources.closedWorld)];
  const tabled = named(sources.tables?.map(({ predicate }) => predicate));
  const queried = new Set(asked.map(({ predicate }) => predicate));
  const assumed: string[] = [];
  for (const [predicate, relation] of evidence.relations) {
    if (open.has(predicate) && closed.has(predicate)) {
      throw new UserError(`${predicate.name} cannot be both open and closed`);
    }
    if (open.has(predicate)) continue;
    relation.closed = predicate.closed || closed.has(predicate);
    const hasEvidence = relation.stated.length > 0 || tabled.has(predicate);
    if (relation.closed || program.dialect === 'tuffy' || !hasEvidence || queried.has(predicate))
      continue;
    relation.closed = true;
    assumed.push(predicate.name);
  }
  const warnings =
    program.dialectGuessed && assumed.length > 0
      ? [
          `warning: read as Alchemy's dialect, so unlisted atoms of ${assumed.join(', ')} are false; ` +
            "in Tuffy's they would be unknown. Name the dialect to settle it.",
        ]
      : [];
  for (const { name, text } of sources.evidence)
    if (!text.trim()) warnings.push(`warning: ${name} is empty`);
  const everything = [...program.predicates.values()].map((predicate) => wholePredicate(predicate));
  return { evidence, queries: asked.length > 0 ? asked : everything, warnings };
}

export function startGrounding(evidence: Evidence, maxClauses = defaultMaxClauses()): Grounding {
  const texts = new Map<string, string[]>();
  const vocabulary = {
    dialect: evidence.program.dialect,
    isDecided: (predicate: Predicate) => evidence.relation(predicate).isDecided(),
    constantsOf(type: string): string[] {
      if (!texts.has(type)) texts.set(type, evidence.textsOf(evidence.domain(type).members));
      return texts.get(type)!;
    },
  };
  const instances = evidence.program.rules.flatMap((rule) => instancesOf(rule, vocabulary));
  return new Grounding(evidence, instances, maxClauses);
}

export function requireWeights({ rules }: Program): void {
  const bare = rules.find(({ weight }) => weight.kind === 'missing');
  if (!bare) return;
  throw errorAt(
    bare.place,
    'this formula has no weight',
    'put one before it, end it with a period to make it hard, or learn weights first. ' +
      'A predicate is declared only once',
  );
}
