import { Matrix } from 'ml-matrix';
import { SourceError } from '#base/diagnostics';
import { isSet } from '../check/types.js';
import {
  defaultValue,
  freeLocals,
  isAtom,
  randomPart,
  type Binder,
  type Model,
  type Term,
  type TermOf,
} from '../model.js';
import {
  same,
  sameSet,
  type Closure,
  type Entity,
  type Frame,
  type Value,
} from '../world/value.js';
import { Family, type Variable } from '../world/variable.js';
import type { World } from '../world/world.js';
import { isStackOverflow, writeBuiltin } from './compile-builtin.js';
import { writeChoice } from './compile-choice.js';
import { Linker, type Code, type Names } from './linker.js';
import { Populations } from './populations.js';
import { FunctionTable } from './function-table.js';

const MOST_INTEGERS = 2_000_000;

/**
 * Calls `visit` for each binding that meets a condition. Stops, with true, if `visit` gives true.
 */
type Search = (frame: Frame, visit: () => boolean) => boolean;

function isOverObjects(binder: Binder): binder is Binder & { kind: 'objects' } {
  return binder.kind === 'objects' && binder.type !== 'Boolean';
}

/** Turns terms into closures that read one world. */
export class TermCompiler {
  readonly linker = new Linker();
  readonly populations: Populations;
  /** Keyed by the random function's index in the model. */
  readonly families = new Map<number, Family>();
  private readonly bodies: Closure[] = [];
  private readonly tables: FunctionTable[] = [];

  constructor(
    readonly model: Model,
    readonly world: World,
  ) {
    this.populations = new Populations(model, world);
    for (const [callee, declared] of model.functions.entries()) {
      if (declared.kind === 'random') this.families.set(callee, new Family(declared, model));
    }
    for (const [callee, declared] of model.functions.entries()) {
      if (declared.kind === 'fixed') this.bodies[callee] = this.value(declared.body);
    }
  }

  isConstant(term: Term): boolean {
    return !randomPart(term, this.model) && freeLocals(term).length === 0;
  }

  value(term: Term): Closure {
    return this.linker.link((names) => this.write(term, names));
  }

  readonly constant = (term: Term): Value => {
    if (term.kind === 'literal') return term.value;
    if (term.kind === 'object' && isAtom(term))
      return this.populations.named(term.type)[term.index];
    return this.value(term)([]);
  };

  readonly write = (term: Term, names: Names): Code => {
    if (isAtom(term)) return names.of(this.constant(term));
    const code = this.compound(term, names);
    return this.isConstant(term) ? names.once(code) : code;
  };

  list(terms: readonly Term[], names: Names): Code {
    return `[${terms.map((term) => this.write(term, names)).join(', ')}]`;
  }

  /**
   * Code for the `Variable` that a call of a random function means: undefined if an argument is
   * null.
   */
  variable({ callee, args }: TermOf<'call'>, names: Names): Code {
    const family = this.families.get(callee)!;
    if (family.takesObject) return `${names.of(family)}.of(${this.write(args[0], names)})`;
    return `${names.of(family)}.find(${this.list(args, names)})`;
  }

  /**
   * Code for a set as a `Population`, if it has the form `{x for T x}`, perhaps with conditions on
   * its origin functions.
   */
  population(set: Term, names: Names): Code | undefined {
    if (set.kind !== 'comprehension' || set.binders.length > 1) return undefined;
    const [[binder], [condition, head]] = [set.binders, set.args];
    const isPlain = head.kind === 'local' && head.slot === binder.slot;
    const isWhole = condition.kind === 'literal' && condition.value === true;
    return isPlain && isWhole && isOverObjects(binder) ? this.find(binder, names) : undefined;
  }

  /** The one number variable that generates a whole population, if there is one. */
  onlyCounter(set: Term): Variable | undefined {
    const [{ type, range, limits }] = (set as TermOf<'comprehension'>).binders;
    if (limits.length > 0 || !this.populations.hasNoOrigins(type)) return undefined;
    const { named, counters } = this.populations.find(type, range);
    return named.length === 0 ? counters[0] : undefined;
  }

  /**
   * `World.read`, inlined, so that each call of `instantiate` has one target for V8 to optimise.
   */
  read(variable: Code, family: Family, names: Names): Code {
    const world = names.of(this.world);
    if (!this.world.isForward) return `${world}.read(${variable})`;
    return `(${variable}.epoch === ${world}.epoch ? ${variable}.value : ${names.of(family)}.instantiate(${variable}))`;
  }

  search(binders: readonly Binder[], condition: Term): Search {
    const meets = this.value(condition);
    return binders.reduceRight<Search>(
      (inner, binder) => {
        const [candidates, { slot }] = [this.candidates(binder), binder];
        return (frame, visit) => {
          for (const value of candidates(frame)) {
            frame[slot] = value;
            if (inner(frame, visit)) return true;
          }
          return false;
        };
      },
      (frame, visit) => meets(frame) === true && visit(),
    );
  }

  private compound(term: Term, names: Names): Code {
    switch (term.kind) {
      case 'local':
        return `f[${term.slot}]`;
      case 'matrix':
        return names.of(new Matrix(term.rows));
      case 'object':
        return names.call(this.objectArray(term), this.write(term.args[0], names));
      case 'call':
        return this.call(term, names);
      case 'builtin': {
        const population = term.name === 'size' && this.population(term.args[0], names);
        if (population) return `${names.of(this.populations)}.size(${population})`;
        return writeBuiltin(
          term,
          term.args.map((arg) => this.write(arg, names)),
          names,
        );
      }
      case 'if':
      case 'case':
        return writeChoice(term, names, this.linker, this.write, this.write);
      case 'list':
        return this.list(term.args, names);
      case 'not':
      case 'and':
      case 'or':
      case 'equal':
        return this.logic(term, names);
      case 'exists':
        return names.call(
          this.search(term.binders, term.args[0]),
          'f',
          names.of(() => true),
        );
      case 'comprehension':
        return this.comprehension(term, names);
      case 'literal':
      case 'draw':
        throw new Error(`A ${term.kind} is not a compound value.`);
    }
  }

  private logic({ kind, args }: Term, names: Names): Code {
    const [a, b] = args.map((arg) => this.write(arg, names));
    if (kind === 'not') return `(!${a})`;
    if (kind !== 'equal') return `(${a} === true ${kind === 'and' ? '&&' : '||'} ${b} === true)`;
    if (args.some(isAtom)) return `(${a} === ${b})`;
    return names.call(args.every(({ type }) => isSet(type)) ? sameSet : same, a, b);
  }

  private objectArray({
    type,
    index,
    count,
    range,
  }: TermOf<'object'>): (i: number | null) => Value {
    const named = this.populations.named(type);
    return (i) => {
      if (i === null || (i >= 0 && i < count!)) return i === null ? null : named[index + i];
      throw new SourceError(`the index ${i} is not from 0 to ${count! - 1}`, range);
    };
  }

  private call(term: TermOf<'call'>, names: Names): Code {
    const { callee, args, type, range } = term;
    const { kind, name } = this.model.functions[callee];
    if (kind === 'random') return names.read?.(term) ?? this.randomCall(term, names);
    const origin = ([object]: (Entity | null)[]): Value => {
      const at = object?.source?.family.origins!.indexOf(callee) ?? -1;
      return at < 0 ? defaultValue(type) : object!.source!.frame[at];
    };
    const table = (values: Value[]): Value => this.table(callee).at(values);
    const fixed = (frame: Frame): Value => {
      try {
        return this.bodies[callee](frame);
      } catch (error) {
        if (!isStackOverflow(error)) throw error;
        throw new SourceError(`the recursion of \`${name}\` does not end, or is too deep`, range, {
          hint: 'give it a case that does not call it again',
        });
      }
    };
    return names.call({ origin, table, fixed }[kind], this.list(args, names));
  }

  private randomCall(term: TermOf<'call'>, names: Names): Code {
    const family = this.families.get(term.callee)!;
    const known = term.args.every(isAtom) && family.find(term.args.map(this.constant));
    if (known) {
      known.isPinned = true;
      return this.read(names.of(known), family, names);
    }
    const v = names.temporary();
    const value = this.read(v, family, names);
    return `((${v} = ${this.variable(term, names)}) ? ${value} : ${defaultValue(term.type)})`;
  }

  private table(callee: number): FunctionTable {
    if (this.tables[callee]) return this.tables[callee];
    const declared = this.model.functions[callee];
    if (declared.kind !== 'table' || !declared.rows) {
      throw new SourceError(`\`${declared.name}\` has no definition`, declared.range, {
        hint: 'define it with `=`, or in a pipeline, give it rows by an input of its name',
      });
    }
    const rows = declared.rows.map((row) => row.map(this.constant));
    return (this.tables[callee] = new FunctionTable(declared, rows));
  }

  private comprehension(term: TermOf<'comprehension' | 'exists'>, names: Names): Code {
    const population = this.population(term, names);
    if (population) return `${names.of(this.populations)}.list(${population})`;
    const [search, head] = [this.search(term.binders, term.args[0]), this.value(term.args[1])];
    const collect: Closure = (frame) => {
      const items: Value[] = [];
      search(frame, () => items.push(head(frame)) < 0);
      return items;
    };
    return names.call(collect, 'f');
  }

  private find({ type, range, origins, limits }: Binder & { kind: 'objects' }, names: Names): Code {
    const { populations } = this;
    if (origins.length === 0 && populations.hasNoOrigins(type)) {
      return names.of(populations.find(type, range));
    }
    const find = (values: Value[]): unknown => populations.find(type, range, { origins, values });
    return names.call(find, this.list(limits, names));
  }

  private candidates(binder: Binder): Closure<readonly Value[]> {
    const { populations } = this;
    if (isOverObjects(binder)) {
      return this.linker.link(
        (names) => `${names.of(populations)}.list(${this.find(binder, names)})`,
      );
    }
    const every = (): readonly Value[] => populations.every(binder.type, binder.range);
    if (binder.kind === 'objects') return every;
    const limits = this.linker.link<Value[]>((names) => this.list(binder.limits, names));
    if (binder.kind === 'column') {
      let index: ReturnType<FunctionTable['index']> | undefined;
      return (frame) => {
        index ??= this.table(binder.table).index(binder.column, binder.matched);
        return index(limits(frame)) ?? every();
      };
    }
    return (frame) => {
      const [least, most] = limits(frame) as (number | null)[];
      if (least === null || most === null) return [];
      const first = Math.max(Math.ceil(least), binder.type === 'Timestep' ? 0 : -Infinity);
      const length = Math.floor(most) - first + 1;
      if (length <= MOST_INTEGERS) return Array.from({ length }, (_, i) => first + i);
      throw new SourceError(`\`${binder.name}\` has too many values to list`, binder.range);
    };
  }
}
