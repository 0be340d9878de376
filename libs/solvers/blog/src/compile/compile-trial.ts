import type { Frame, Value } from '../world/value.js';
import { observationAtFault, testsOf, type Evidence, type Question } from './compile-model.js';
import type { Code, Names } from './linker.js';
import { isSmallNetwork, inlineVariables } from './small-network.js';
import type { TermCompiler } from './term-compiler.js';

/**
 * The most tests and queries to compile into one closure. V8 can inline the calls in it, but never
 * optimises a function that is too long.
 */
const MOST_INLINED = 64;

export interface Trial {
  readonly evidence: readonly Evidence[];
  readonly questions: readonly Question[];
  /** Whether evidence may clamp variables. If not, it only tests them, as in rejection sampling. */
  readonly clamps: boolean;
  /** Each successful trial writes the questions' answers here. */
  readonly answers: Value[];
  /** Called with the observation that rejected a world, if no earlier world passed more tests. */
  readonly onRejected: (observation: number) => void;
}

/**
 * Compiles one trial: a function that samples as much of the world as the evidence needs, and
 * returns whether it agrees. If it does, the function also answers the questions.
 */
export function compileTrial(compiler: TermCompiler, trial: Trial): () => boolean {
  const { model, world, linker } = compiler;
  const { evidence, questions, answers } = trial;
  const tests = testsOf(evidence, trial.clamps);
  const reached = { test: 0, furthest: -1 };
  const frame: Frame = [];

  const writeOut = (names: Names): Code => {
    const claims = tests.map(({ index }) => model.observations[index].claim);
    const subjects = questions.map(({ query }) => model.queries[query].subject);
    const isWhole = !tests[0]?.clamps && isSmallNetwork([...claims, ...subjects], model);
    if (isWhole) inlineVariables(names, compiler);
    const checks = tests.map(({ test }, i) => {
      const holds = isWhole ? compiler.write(claims[i], names) : names.call(test, 'f');
      return `(${names.of(reached)}.test = ${i}, ${holds}) && !${names.of(world)}.isImpossible`;
    });
    const asked = questions.map(({ answer, frame }, i) => {
      const value = isWhole
        ? compiler.write(subjects[i], names)
        : names.call(answer, names.of(frame));
      return `${names.of(answers)}[${i}] = ${value}`;
    });
    return [...checks, `(${[...asked, 'true'].join(', ')})`].join(' && ');
  };

  const inTurn = (): boolean => {
    for (const [i, { test }] of tests.entries()) {
      reached.test = i;
      if (!world.evaluate(test, frame) || world.isImpossible) return false;
    }
    questions.forEach((one, i) => (answers[i] = world.evaluate(one.answer, one.frame)!));
    return true;
  };

  const isShort = world.isForward && tests.length + questions.length <= MOST_INLINED;
  const run = isShort ? linker.link<boolean>(writeOut) : inTurn;
  return () => {
    if (world.evaluate(run, frame)) return true;
    if (reached.test > reached.furthest) {
      reached.furthest = reached.test;
      trial.onRejected(observationAtFault(world, tests[reached.test].index));
    }
    return false;
  };
}
