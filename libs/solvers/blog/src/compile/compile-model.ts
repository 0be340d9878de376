import { isSet } from '../check/types.js';
import {
  freeLocals,
  randomPart,
  subterms,
  type Model,
  type Observation,
  type Term,
  type Type,
} from '../model.js';
import type { Closure, Frame, Value } from '../world/value.js';
import type { Family, Variable } from '../world/variable.js';
import type { World } from '../world/world.js';
import { compileDependency } from './compile-dependency.js';
import { Names, type Code } from './linker.js';
import type { Population } from './populations.js';
import { TermCompiler } from './term-compiler.js';

/** The `time` of an observation or a query that mentions no timestep. */
export const TIMELESS = -1;

/**
 * A compiled observation. Any sampler can draw a world and test whether it `holds`. If it
 * determines one variable's value, a sampler can do better: clamp the variable to that value, and
 * weight the world by the value's probability. That is done once if the variable is the same in
 * every world (`fixed`). Otherwise `clamp` is called in each world, before any evidence is tested.
 */
export interface Evidence {
  /** Its index in the model's observations. */
  readonly index: number;
  readonly holds: Closure;
  readonly fixed?: { readonly variable: Variable; readonly value: Value };
  readonly clamp?: Closure<true>;
  /** The latest timestep that it mentions. */
  readonly time: number;
}

/** A query with one binding of its `for` variables. Their values are at the start of `frame`. */
export interface Question {
  readonly query: number;
  readonly type: Type;
  readonly answer: Closure;
  readonly frame: Frame;
  readonly time: number;
}

export interface CompiledModel {
  readonly evidence: readonly Evidence[];
  readonly questions: readonly Question[];
  readonly families: readonly Family[];
  readonly compiler: TermCompiler;
}

function timeOf(term: Term, frame: Frame, compiler: TermCompiler): number {
  if (term.type === 'Timestep' && !randomPart(term, compiler.model)) {
    const isKnown = freeLocals(term).every(({ slot }) => slot < frame.length);
    if (isKnown) return (compiler.value(term)([...frame]) as number | null) ?? TIMELESS;
  }
  const declared = term.kind === 'call' ? compiler.model.functions[term.callee] : undefined;
  // A name from set evidence has the time of its set. Its body is UniformChoice(set \ taken).
  if (declared?.kind === 'random' && declared.isSymbol) {
    return timeOf(declared.body.args[0].args[0], [], compiler);
  }
  return subterms(term).reduce(
    (last, part) => Math.max(last, timeOf(part, frame, compiler)),
    TIMELESS,
  );
}

function compileClamping(
  subject: Term,
  value: Term,
  compiler: TermCompiler,
): Pick<Evidence, 'fixed' | 'clamp'> | undefined {
  const { world, populations, linker } = compiler;
  const clamping = (
    clamp: (value: Value, target: never) => void,
    target: (names: Names) => Code,
  ): Pick<Evidence, 'clamp'> => ({
    clamp: linker.link(
      (names) => `(${names.call(clamp, compiler.write(value, names), target(names))}, true)`,
    ),
  });
  if (subject.kind === 'call' && compiler.families.has(subject.callee) && !isSet(subject.type)) {
    if ([...subject.args, value].every((term) => compiler.isConstant(term))) {
      const variable = compiler.families
        .get(subject.callee)!
        .find(subject.args.map(compiler.constant));
      return { fixed: variable && { variable, value: compiler.constant(value) } };
    }
    const clamp = (wanted: Value, variable?: Variable): void =>
      variable && world.require(variable, wanted);
    return clamping(clamp, (names) => compiler.variable(subject, names));
  }
  const isSize = subject.kind === 'builtin' && subject.name === 'size';
  if (!isSize || !compiler.population(subject.args[0], new Names())) return undefined;
  // To give the set its observed size, clamp its last number variable to the remainder.
  const clamp = (wanted: Value, { named, counters }: Population): void => {
    if (counters.length === 0 || wanted === null) return;
    const others = populations.size({ named, counters: counters.slice(0, -1) });
    world.require(counters.at(-1)!, (wanted as number) - others);
  };
  return clamping(clamp, (names) => compiler.population(subject.args[0], names)!);
}

function compileEvidence({ claim }: Observation, index: number, compiler: TermCompiler): Evidence {
  const [left, right] = claim.args;
  const { fixed, clamp } =
    compileClamping(left, right, compiler) ?? compileClamping(right, left, compiler) ?? {};
  const time = timeOf(claim, [], compiler);
  return { index, holds: compiler.value(claim), fixed, clamp, time };
}

/** Compiles a model to closures over a world. */
export function compileModel(model: Model, world: World): CompiledModel {
  const compiler = new TermCompiler(model, world);
  const { populations } = compiler;
  for (const [callee, declared] of model.functions.entries()) {
    if (declared.kind !== 'random') continue;
    compileDependency(compiler.families.get(callee)!, declared.body, compiler);
  }
  for (const [i, { body }] of model.numberStatements.entries()) {
    compileDependency(populations.families[i], body, compiler);
  }
  const questions: Question[] = [];
  for (const [query, { subject, binders, condition }] of model.queries.entries()) {
    const [answer, bound]: [Closure, Frame] = [compiler.value(subject), []];
    compiler.search(binders, condition)(bound, () => {
      const frame = bound.slice(0, binders.length);
      const time = timeOf(subject, frame, compiler);
      questions.push({ query, type: subject.type, answer, frame, time });
      return false;
    });
  }
  const evidence = model.observations.map((one, index) => compileEvidence(one, index, compiler));
  return { evidence, questions, families: [...compiler.families.values()], compiler };
}

/** Clamps each `fixed` variable to its observed value, in all worlds from now on. */
export function fixEvidence(evidence: readonly Evidence[]): void {
  for (const { index, fixed } of evidence) {
    if (!fixed || fixed.variable.required !== undefined) continue;
    fixed.variable.required = fixed.value;
    fixed.variable.observation = index;
  }
}

/** The steps that test a world, in order: every `clamp`, if wanted, and then every `holds`. */
export function testsOf(
  evidence: readonly Evidence[],
  clamps: boolean,
): { readonly index: number; readonly test: Closure; readonly clamps: boolean }[] {
  return [
    ...evidence.flatMap(({ index, clamp }) =>
      clamps && clamp ? { index, test: clamp, clamps } : [],
    ),
    ...evidence.map(({ index, holds }) => ({ index, test: holds, clamps: false })),
  ];
}

/**
 * Which observation to report when testing the one numbered `tested` fails. The test may have read
 * a variable that another observation clamps to an impossible value; then it is that other one.
 */
export function observationAtFault(world: World, tested: number): number {
  return (world.isImpossible ? world.contradicted?.observation : undefined) ?? tested;
}
