// A fast path for a small Bayesian network, which needs no `World` to hold its variables. Each
// variable becomes a local of one closure, and its dependency statement is inlined wherever it may
// first be read.
import { Coin } from '../library/discrete.js';
import type { Rng, Distribution } from '../library/distribution.js';
import type { Model, Term, TermOf } from '../model.js';
import { MOST_KEYS } from './compile-choice.js';
import { writeDependency, writeWeighing } from './compile-dependency.js';
import type { Code, Names } from './linker.js';
import type { TermCompiler } from './term-compiler.js';

/**
 * The most terms after inlining. A model with a cycle always exceeds it, and a `case` that fits is
 * too short to be split into several closures.
 */
const MOST_TERMS = 2 * MOST_KEYS;

export function isSmallNetwork(terms: readonly Term[], model: Model): boolean {
  let left = MOST_TERMS;
  const fits = (term: Term): boolean => {
    if (--left < 0 || term.kind === 'local' || 'binders' in term) return false;
    const callee = term.kind === 'call' ? model.functions[term.callee] : undefined;
    if (callee?.kind !== 'random') return term.args.every(fits);
    return term.args.length === 0 && fits(callee.body);
  };
  return terms.every(fits);
}

function writeSample(
  distribution: Code,
  known: Distribution | undefined,
  names: Names,
  rng: Rng,
): Code {
  if (!(known instanceof Coin)) return `(${distribution}.sample(${names.of(rng)}))`;
  const [heads, tails] = [names.of(known.heads), names.of(known.tails)];
  return `(${names.of(rng.random)}.next() < ${known.p} ? ${heads} : ${tails})`;
}

/** Makes the code generated with `names` from now on keep its random variables in locals. */
export function inlineVariables(names: Names, compiler: TermCompiler): void {
  const { model, world } = compiler;
  const locals = new Map<number, Code>();
  names.read = ({ callee }: TermOf<'call'>): Code => {
    const local = locals.get(callee) ?? names.temporary();
    locals.set(callee, local);
    const variable = compiler.families.get(callee)!.at([]);
    const { body } = model.functions[callee] as { readonly body: Term };
    const value = writeDependency(body, null, names, compiler, (distribution, known) => {
      if (variable.required === undefined)
        return writeSample(distribution, known, names, world.rng);
      const observed = names.of(variable.required);
      const constant = known?.logDensity(variable.required);
      const weighing = Number.isFinite(constant)
        ? `${names.of(world)}.logWeight += ${constant}`
        : writeWeighing(
            names.of(variable),
            `${distribution}.logDensity(${observed})`,
            names,
            world,
          );
      return `(${weighing}, ${observed})`;
    });
    return `(${local} !== undefined ? ${local} : ${local} = ${value})`;
  };
}
