import { inspect } from 'node:util';
import { AspError } from '../asp-error.js';
import { checkInteger, checkSymbol } from '../symbols/sym.js';
import type { FunctionSym, Sym } from '../symbols/symbol.js';
import type { LuaValue } from './lua-literal.js';

export type WeightedLiteral = readonly [literal: number, weight: number];
export type ExternalValue = 'true' | 'false' | 'free' | 'release';
export type HeuristicType = 'level' | 'sign' | 'factor' | 'init' | 'true' | 'false';

type Numbers = readonly number[];

/** Adds ground statements. An atom is a number above 0, and its negation is the negative. */
export interface Backend {
  /** The atom for a symbol, which is added if it is new. With no symbol, a new anonymous atom. */
  atom(symbol?: Sym): Promise<number>;
  /** With no head it is a constraint, and with several a disjunction or a choice. */
  rule(head: Numbers, body?: Numbers, choice?: boolean): void;
  /** The body holds if the weights of its true literals reach `bound`. */
  weightRule(
    head: Numbers,
    bound: number,
    body: readonly WeightedLiteral[],
    choice?: boolean,
  ): void;
  minimize(literals: readonly WeightedLiteral[], priority?: number): void;
  external(atom: number, value?: ExternalValue): void;
  /** For the next search only. */
  assume(literals: Numbers): void;
  heuristic(
    atom: number,
    type: HeuristicType,
    bias: number,
    priority?: number,
    condition?: Numbers,
  ): void;
  /** No model may make a cycle of edges true. */
  edge(from: number, to: number, condition?: Numbers): void;
  project(atoms: Numbers): void;
}

/** The solver keeps an atom's number in 28 bits. */
const MOST_ATOMS = 2 ** 28 - 2;
const EXTERNAL_VALUES: readonly ExternalValue[] = ['true', 'false', 'free', 'release'];
const HEURISTICS: readonly HeuristicType[] = ['level', 'sign', 'factor', 'init', 'true', 'false'];

function refuse(value: unknown, wanted: string): never {
  throw new AspError('usage', `${inspect(value)} is not ${wanted}`);
}

export function checkLiteral(value: number): number {
  if (Number.isInteger(value) && value !== 0 && Math.abs(value) <= MOST_ATOMS) return value;
  return refuse(value, "a literal: an atom's number, or its negative");
}

function checkAtom(value: number): number {
  return checkLiteral(value) > 0 ? value : refuse(value, 'an atom: those are above 0');
}

export function checkAtomSymbol(value: Sym): FunctionSym {
  const symbol = checkSymbol(value);
  if (symbol.type === 'function' && symbol.name) return symbol;
  return refuse(symbol, 'an atom, such as p or p(1)');
}

function checkUnsigned(value: number): number {
  return checkInteger(value) >= 0 ? value : refuse(value, '0 or more');
}

function checkChoice<T extends string>(value: T, choices: readonly T[]): T {
  return choices.includes(value) ? value : refuse(value, `one of ${choices.join(', ')}`);
}

function conditionTemplate(condition: Numbers): string {
  return condition.length > 0 ? ` : ${condition.map(() => '$').join()}` : '';
}

/** Buffers statements, and sends them to clingo in one batch when an atom's number is needed. */
export class BatchingBackend implements Backend {
  private batch: LuaValue[] = [];
  private asked: Promise<unknown> = Promise.resolve();
  private finished = false;

  constructor(private readonly ask: (request: readonly LuaValue[]) => Promise<unknown>) {}

  async atom(symbol?: Sym): Promise<number> {
    this.checkOpen();
    const named = symbol === undefined ? [] : [checkAtomSymbol(symbol)];
    const request = ['backendAtom', this.batch.splice(0), ...named];
    return (await (this.asked = this.asked.then(() => this.ask(request)))) as number;
  }

  rule(head: Numbers, body: Numbers = [], choice = false): void {
    this.add('rule', head.map(checkAtom), body.map(checkLiteral), Boolean(choice));
  }

  weightRule(head: Numbers, bound: number, body: readonly WeightedLiteral[], choice = false): void {
    const sum = body.map(([literal, weight]) => [checkLiteral(literal), checkUnsigned(weight)]);
    this.add('weightRule', head.map(checkAtom), checkInteger(bound), sum, Boolean(choice));
  }

  minimize(literals: readonly WeightedLiteral[], priority = 0): void {
    const sum = literals.map(([literal, weight]) => [checkLiteral(literal), checkInteger(weight)]);
    this.add('minimize', checkInteger(priority), sum);
  }

  external(atom: number, value: ExternalValue = 'false'): void {
    const name = checkChoice(value, EXTERNAL_VALUES);
    this.add('external', checkAtom(atom), name[0].toUpperCase() + name.slice(1));
  }

  assume(literals: Numbers): void {
    this.add('assume', literals.map(checkLiteral));
  }

  heuristic(
    atom: number,
    type: HeuristicType,
    bias: number,
    priority = 0,
    condition: Numbers = [],
  ): void {
    const modifier = `${checkInteger(bias)}@${checkUnsigned(priority)},${checkChoice(type, HEURISTICS)}`;
    const template = `#heuristic $${conditionTemplate(condition)}. [${modifier}]`;
    this.add('directive', template, [checkAtom(atom), ...condition.map(checkLiteral)]);
  }

  edge(from: number, to: number, condition: Numbers = []): void {
    const template = `#edge (${checkInteger(from)},${checkInteger(to)})${conditionTemplate(condition)}.`;
    this.add('directive', template, condition.map(checkLiteral));
  }

  project(atoms: Numbers): void {
    // `#project` needs an atom. To project on nothing, we name atom 0, which is never true.
    const projected = atoms.length > 0 ? atoms.map(checkAtom) : [0];
    for (const atom of projected) this.add('directive', '#project $.', [atom]);
  }

  /** Waits for the atoms that were asked for, and gives the statements that are yet to be sent. */
  async finish(): Promise<LuaValue[]> {
    this.finished = true;
    await this.asked;
    return this.batch;
  }

  private checkOpen(): void {
    if (!this.finished) return;
    throw new AspError('usage', 'a backend can be used only until its function has returned');
  }

  private add(...statement: LuaValue[]): void {
    this.checkOpen();
    this.batch.push(statement);
  }
}
