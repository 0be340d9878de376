import { SourceError, type Range } from '#base/diagnostics';
import { formatAtom, UNSTATED, type FactSink } from '../language/parse-atoms.js';
import type { DeclaredFunction, Predicate, Program } from '../language/program.js';
import { Relation } from './relation.js';

/** The constants of a type, by number. */
export interface Domain {
  readonly members: number[];
  readonly has: Set<number>;
}

function describeStated(probability: number): string {
  if (probability === UNSTATED) return 'unknown';
  return probability === 1 ? 'true' : probability === 0 ? 'false' : `of probability ${probability}`;
}

/** The constants, and what is stated about them. */
export class Evidence implements FactSink {
  /** Each constant's text, by its number. */
  readonly texts: string[] = [];
  readonly numbers = new Map<string, number>();
  readonly relations = new Map<Predicate, Relation>();
  private readonly domains = new Map<string, Domain>();
  private readonly results = new Map<string, string>();

  constructor(readonly program: Program) {
    for (const predicate of program.predicates.values()) {
      this.relations.set(predicate, new Relation(predicate));
    }
    for (const [type, texts] of program.constants)
      for (const text of texts) this.addConstant(text, type);
  }

  domain(type: string): Domain {
    let domain = this.domains.get(type);
    if (!domain) this.domains.set(type, (domain = { members: [], has: new Set() }));
    return domain;
  }

  relation(predicate: Predicate): Relation {
    return this.relations.get(predicate)!;
  }

  /** Adds a constant to a type, and returns the constant's number. */
  addConstant(text: string, type: string): number {
    let number = this.numbers.get(text);
    if (number === undefined) this.numbers.set(text, (number = this.texts.push(text) - 1));
    const { members, has } = this.domain(type);
    if (has.size < has.add(number).size) members.push(number);
    return number;
  }

  textsOf(tuple: ArrayLike<number>): string[] {
    return Array.from(tuple, (number) => this.texts[number]);
  }

  fact(predicate: Predicate, constants: string[], probability: number, range: Range): void {
    const relation = this.relation(predicate);
    const { stated, takenKeys } = relation;
    const tuple = constants.map((text, at) => this.addConstant(text, predicate.types[at]));
    const row = relation.rowOf(tuple);
    if (row < stated.length) {
      if (stated[row] === probability) return;
      const [now, before] = [probability, stated[row]].map(describeStated);
      const atom = formatAtom(predicate.name, constants);
      throw new SourceError(`${atom} is ${now} here, but was ${before} before`, range);
    }
    stated.push(probability);
    if (probability !== 0) relation.listed.push(row);
    if (probability !== 0 && probability !== 1) relation.uncertain.push(row);
    if (probability !== 1 || predicate.exclusive.length === 0) return;
    if (takenKeys.size > takenKeys.add(relation.keyOf(tuple))) {
      const atom = formatAtom(predicate.name, constants);
      throw new SourceError(`${atom} is the second true atom where \`!\` allows one`, range);
    }
  }

  value(callee: DeclaredFunction, constants: string[], result: string, range: Range): void {
    constants.forEach((text, at) => this.addConstant(text, callee.types[at]));
    this.addConstant(result, callee.result);
    const call = formatAtom(callee.name, constants);
    if ((this.results.get(call) ?? result) !== result) {
      throw new SourceError(`${call} has another value already`, range);
    }
    this.results.set(call, result);
  }

  resultOf(callee: DeclaredFunction, constants: readonly string[]): string | undefined {
    return this.results.get(formatAtom(callee.name, constants));
  }
}
