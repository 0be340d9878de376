import { SourceError } from '#base/diagnostics';
import { Point } from '../library/discrete.js';
import type { Distribution } from '../library/distribution.js';
import { DISTRIBUTIONS } from '../library/distributions.js';
import { isAtom, type Term, type TermOf } from '../model.js';
import type { Value } from '../world/value.js';
import type { Family } from '../world/variable.js';
import type { World } from '../world/world.js';
import { locateError } from './compile-builtin.js';
import { writeChoice, type Write } from './compile-choice.js';
import type { Code, Names } from './linker.js';
import type { TermCompiler } from './term-compiler.js';

function distributionOf(term: TermOf<'draw'>, parameters: Value[]): Distribution {
  const { name, overload, args } = term;
  // `Categorical` is exempt: null is a valid key in its map.
  if (name !== 'Categorical' && parameters.includes(null)) {
    const { range } = args[parameters.indexOf(null)];
    const hint = 'guard it, as in `if x != null then …`';
    throw new SourceError(`this parameter of \`${name}\` is null`, range, { hint });
  }
  try {
    const given = args.length > 0 ? parameters : [term.range];
    return DISTRIBUTIONS.get(name)![overload].apply(...(given as never[]));
  } catch (cause) {
    throw locateError(term, cause);
  }
}

function writeDraw(term: TermOf<'draw'>, names: Names, compiler: TermCompiler): Code {
  const population = term.name === 'UniformChoice' && compiler.population(term.args[0], names);
  if (population) {
    const { populations } = compiler;
    const counter = compiler.onlyCounter(term.args[0]);
    if (!counter) return `${names.of(populations)}.choice(${population})`;
    return names.call(
      populations.choicesAmong(counter),
      compiler.read(names.of(counter), counter.family, names),
    );
  }

  const code = names.call(distributionOf, names.of(term), compiler.list(term.args, names));
  return compiler.isConstant(term) ? names.once(code) : code;
}

/**
 * Code that evaluates a dependency statement to a distribution. A branch that is a plain value
 * becomes a point mass, with `ofNull` in place of null. `use` wraps each branch's code, and also
 * gets the distribution itself when that is known at compile time.
 */
export function writeDependency(
  body: Term,
  ofNull: 0 | null,
  names: Names,
  compiler: TermCompiler,
  use: (distribution: Code, known?: Distribution) => Code = (distribution) => distribution,
): Code {
  const write: Write = (term, names) => {
    const useKnown = (known: Distribution): Code => use(names.of(known), known);
    // Constant parameters are checked now, even if no sample ever takes this branch.
    if (term.kind === 'draw' && term.args.every(isAtom)) {
      return useKnown(distributionOf(term, term.args.map(compiler.constant)));
    }
    if (term.kind === 'draw') return use(writeDraw(term, names, compiler));
    if (term.kind === 'if' || term.kind === 'case') {
      return writeChoice(term, names, compiler.linker, compiler.write, write);
    }
    if (isAtom(term)) return useKnown(new Point(compiler.constant(term) ?? ofNull));
    return use(`new ${names.of(Point)}(${compiler.write(term, names)} ?? ${ofNull})`);
  };
  return write(body, names);
}

export function writeWeighing(variable: Code, logDensity: Code, names: Names, world: World): Code {
  const [w, held] = [names.of(world), names.temporary()];
  // Compute the density first: it may read other observed variables, which changes logWeight.
  // `x - x === 0` tests that x is finite.
  return `(${held} = ${logDensity},
    ${w}.logWeight += ${held} - ${held} === 0 ? ${held} : ${w}.nonFiniteDensity(${variable}, ${held}))`;
}

/** Compiles a family's `body` and `instantiate`. For a number variable, null counts as 0. */
export function compileDependency(family: Family, body: Term, compiler: TermCompiler): void {
  const { linker, world } = compiler;
  const ofNull = family.origins ? 0 : null;
  family.body = linker.link((names) => writeDependency(body, ofNull, names, compiler));
  family.instantiate = linker.link((names) => {
    const [w, drawn, value] = [names.of(world), names.temporary(), names.temporary()];
    return `(
      ${w}.descend(f),
      ${drawn} = ${names.call(family.body, 'f.frame')},
      ${w}.depth--,
      (${value} = f.required) === undefined
        ? ${value} = ${drawn}.sample(${names.of(world.rng)})
        : ${writeWeighing('f', `${drawn}.logDensity(${value})`, names, world)},
      f.epoch = ${w}.epoch,
      f.value = ${value})`;
  });
}
