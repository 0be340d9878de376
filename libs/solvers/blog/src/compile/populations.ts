import { SourceError, type Range } from '#base/diagnostics';
import { Point } from '../library/discrete.js';
import { IMPOSSIBLE, type Rng, type Distribution } from '../library/distribution.js';
import type { Model, Type } from '../model.js';
import { Entity, type Value } from '../world/value.js';
import { Family, type Variable } from '../world/variable.js';
import type { World } from '../world/world.js';

/**
 * A set of objects of one type: some named ones, and all that the number variables in `counters`
 * generate. Generated objects are not listed, since there may be millions.
 */
export interface Population {
  readonly named: readonly Entity[];
  readonly counters: readonly Variable[];
}

/** Selects the objects whose origin functions `origins` have the values `values`. */
export interface OriginFilter {
  readonly origins: readonly number[];
  readonly values: readonly Value[];
}

const ANY_ORIGINS: OriginFilter = { origins: [], values: [] };
const MOST_LISTED = 2_000_000;
const MOST_CACHED = 1000;
const MOST_GENERATIONS = 1000;

function product(choices: readonly (readonly Value[])[]): Value[][] {
  let tuples: Value[][] = [[]];
  for (const values of choices) {
    const longer: Value[][] = [];
    for (const tuple of tuples) for (const value of values) longer.push([...tuple, value]);
    tuples = longer;
  }
  return tuples;
}

/** Counts, lists and samples the objects of each type, by reading a world's number variables. */
export class Populations {
  /** One for each number statement. */
  readonly families: readonly Family[];
  private readonly types = new Map<Type, { named: Entity[]; families: Family[]; made: number }>();
  /** For each type that is its own ancestor through origin functions, the types on that cycle. */
  private readonly kin = new Map<Type, Type[]>();

  constructor(
    model: Model,
    private readonly world: World,
  ) {
    this.families = model.numberStatements.map(({ type, origins, range }) => {
      const parameters = origins.map((origin) => model.functions[origin].type);
      return new Family({ name: `#${type}`, parameters, type: 'Integer', range }, model, origins);
    });
    for (const { name, objects } of model.types) {
      const named = objects.map((text, serial) => new Entity(serial, text));
      const families = this.families.filter((_, i) => model.numberStatements[i].type === name);
      this.types.set(name, { named, families, made: named.length });
    }
    for (const type of model.openTypes) {
      const kin = this.ancestors(type).filter((other) => this.ancestors(other).includes(type));
      if (kin.length > 0) this.kin.set(type, kin);
    }
  }

  named(type: Type): readonly Entity[] {
    return this.types.get(type)!.named;
  }

  /** Whether a type has the same number variables in every world. */
  hasNoOrigins(type: Type): boolean {
    return this.types.get(type)!.families.every(({ origins }) => origins!.length === 0);
  }

  find(
    type: Type,
    range: Range,
    { origins, values }: OriginFilter = ANY_ORIGINS,
    every = (of: Type): readonly Value[] => this.every(of, range),
  ): Population {
    const { named, families } = this.types.get(type)!;
    const allows = (own: readonly number[]): boolean =>
      origins.every((origin, i) => own.includes(origin) === (values[i] !== null));
    const counters: Variable[] = [];
    for (const family of families) {
      if (!allows(family.origins!)) continue;
      const choices = family.origins!.map((origin, i) => {
        const at = origins.indexOf(origin);
        return at >= 0 ? [values[at]] : every(family.signature.parameters[i]);
      });
      if (family.takesObject)
        for (const object of choices[0]) counters.push(family.of(object as Entity)!);
      else for (const tuple of product(choices)) counters.push(family.at(tuple));
    }
    return { named: allows([]) ? named : [], counters };
  }

  count(counter: Variable): number {
    const count = (this.world.read(counter) ?? 0) as number;
    if (count < 0) throw counter.fault(`is ${count}, but a number of objects is never negative`);
    return count;
  }

  size({ named, counters }: Population): number {
    let size = named.length;
    for (const counter of counters) size += this.count(counter);
    return size;
  }

  list({ named, counters }: Population): readonly Entity[] {
    if (counters.length === 0) return named;
    const objects = [...named];
    for (const counter of counters) {
      const count = this.count(counter);
      if (objects.length + count > MOST_LISTED) {
        const hint = '`size` and `UniformChoice` of a set with no condition do not list it';
        throw counter.fault(`makes too many objects to list`, hint);
      }
      for (let index = 0; index < count; index++) objects.push(this.generated(counter, index));
    }
    return objects;
  }

  /** The uniform distribution over a population, without listing it. An empty one gives null. */
  choice(population: Population): Distribution {
    const { named, counters } = population;
    const counts = counters.map((counter) => this.count(counter));
    const size = counts.reduce((a, b) => a + b, named.length);
    if (size === 0) return new Point(null);
    const sample = (rng: Rng): Value => {
      let index = rng.random.below(size) - named.length;
      if (index < 0) return named[index + named.length];
      let at = 0;
      while (index >= counts[at]) index -= counts[at++];
      return this.generated(counters[at], index);
    };
    const has = (value: Entity): boolean =>
      value.source
        ? value.index < counts[counters.indexOf(value.source)]
        : named[value.serial] === value;
    const logDensity = (value: Value): number =>
      value instanceof Entity && has(value) ? -Math.log(size) : IMPOSSIBLE;
    return { measure: 'mass', sample, logDensity };
  }

  /**
   * A faster `choice` for the usual case, the objects of one number variable. It returns a function
   * from that variable's value to the distribution, which is cached.
   */
  choicesAmong(counter: Variable): (count: Value) => Distribution {
    const known: Distribution[] = [];
    const make = (): Distribution => {
      const count = this.count(counter);
      const choice = count > 0 ? new ChoiceAmong(this, counter, count) : new Point(null);
      return count < MOST_CACHED ? (known[count] = choice) : choice;
    };
    return (count) => known[count as number] ?? make();
  }

  /** All the values of a type. */
  every(type: Type, range: Range): readonly Value[] {
    if (type === 'Boolean') return [false, true];
    if (!this.types.has(type)) {
      throw new SourceError(`this would have to try every ${type}`, range, {
        hint: `give the value of each origin function of type ${type}, as in \`Time(b) == t\``,
      });
    }
    return this.kin.has(type) ? this.generations(type, range) : this.list(this.find(type, range));
  }

  generated(counter: Variable, index: number): Entity {
    return counter.objects?.[index] ?? this.generate(counter, index);
  }

  private generate(counter: Variable, index: number): Entity {
    const objects = (counter.objects ??= []);
    const type = counter.family.signature.name.slice(1);
    return (objects[index] = new Entity(this.types.get(type)!.made++, type, counter, index));
  }

  private ancestors(type: Type): Type[] {
    const parentsOf = (child: Type): Type[] =>
      this.types.get(child)?.families.flatMap(({ signature }) => signature.parameters) ?? [];
    const found = new Set(parentsOf(type));
    for (const ancestor of found) for (const parent of parentsOf(ancestor)) found.add(parent);
    return [...found];
  }

  /** Lists a type that is its own ancestor, a generation at a time, until one adds no object. */
  private generations(type: Type, range: Range): readonly Value[] {
    const known = new Map(this.kin.get(type)!.map((kin) => [kin, [] as readonly Value[]]));
    const every = (of: Type): readonly Value[] => known.get(of) ?? this.every(of, range);
    for (let generation = 0; generation < MOST_GENERATIONS; generation++) {
      let hasGrown = false;
      for (const [kin, before] of known) {
        const objects = this.list(this.find(kin, range, ANY_ORIGINS, every));
        hasGrown ||= objects.length > before.length;
        known.set(kin, objects);
      }
      if (!hasGrown) return known.get(type)!;
      if (known.get(type)!.length > MOST_LISTED / 20) break;
    }
    throw new SourceError(
      `each generation of ${type} makes another, and the recursion does not end`,
      range,
      {
        hint: 'let an object have fewer than one child on average',
      },
    );
  }
}

class ChoiceAmong implements Distribution {
  readonly measure = 'mass';

  constructor(
    private readonly populations: Populations,
    private readonly counter: Variable,
    private readonly count: number,
  ) {}

  sample(rng: Rng): Value {
    return this.populations.generated(this.counter, rng.random.below(this.count));
  }

  logDensity(value: Value): number {
    const isIn =
      value instanceof Entity && value.source === this.counter && value.index < this.count;
    return isIn ? -Math.log(this.count) : IMPOSSIBLE;
  }
}
