import { SourceError } from '#base/diagnostics';
import type { Distribution } from '../library/distribution.js';
import type { Model, Signature } from '../model.js';
import { Trie } from './trie.js';
import { show, type Closure, type Entity, type Frame, type Value } from './value.js';

/** How a variable got its value in a `PartialWorld`. */
export interface Trace {
  readonly value: Value;
  readonly role: 'free' | 'observed' | 'determined';
  readonly distribution: Distribution;
  readonly logProbability: number;
  /** What its dependency statement read, in order. */
  readonly parents: readonly Variable[];
}

/**
 * A random variable: a random function or a number statement, applied to arguments. The same object
 * serves every sampled world, and holds its state in the current one, so that reading it needs no
 * lookup.
 */
export class Variable {
  /** Valid only while `epoch` equals the world's. */
  value: Value = null;
  epoch = -1;
  /** The value that the evidence clamps it to, if any. */
  required: Value | undefined = undefined;
  /** The index of the observation that clamps it in every world, if one does. */
  observation: number | undefined = undefined;
  /** Whether compiled code refers to this object, so that `forgetUnused` must keep it. */
  isPinned = false;
  /** A number variable's objects, by index. They are made on demand. */
  objects: Entity[] | undefined = undefined;

  // The state in a partial world.
  trace: Trace | undefined = undefined;
  children: Set<Variable> | undefined = undefined;
  /** Its index in the world's list of free variables, or of roots. */
  place = -1;
  // The numbers of the last proposals that marked it suspect, updated it and changed its value.
  suspectedAt = 0;
  settledAt = 0;
  changedAt = 0;

  /** The first step of a particle filter at which any particle instantiated it. */
  firstStep = Infinity;

  constructor(
    readonly family: Family,
    readonly frame: Frame,
  ) {}

  get argumentText(): string {
    const args = this.family.signature.parameters.map((type, i) => show(this.frame[i], type));
    return args.length > 0 ? `(${args.join(', ')})` : '';
  }

  fault(message: string, hint?: string): SourceError {
    const { name, range } = this.family.signature;
    return new SourceError(`\`${name}${this.argumentText}\` ${message}`, range, { hint });
  }
}

/**
 * Unused variables are dropped after at least this many new ones. Arguments that are random reals
 * never recur, so their variables would pile up.
 */
const LEAST_TO_FORGET = 50_000;

/** The variables of one random function or number statement. */
export class Family {
  /** The dependency statement. */
  declare body: Closure<Distribution>;
  /** Gives a variable its value in forward sampling. */
  declare instantiate: (variable: Variable) => Value;

  /** Whether it has one argument, which is an object. */
  readonly takesObject: boolean;
  private readonly byArguments: Trie<Variable>;
  private readonly bySerial: Variable[] = [];
  private untilForgetting = LEAST_TO_FORGET;

  constructor(
    readonly signature: Signature,
    { types }: Pick<Model, 'types'>,
    /** For a number statement, its origin functions. */
    readonly origins?: readonly number[],
  ) {
    const { parameters } = signature;
    this.takesObject = parameters.length === 1 && types.some(({ name }) => name === parameters[0]);
    this.byArguments = new Trie(signature.parameters.length);
  }

  /** The variable for these arguments, or undefined if one of them is null. */
  find(args: readonly Value[]): Variable | undefined {
    if (this.takesObject) return this.of(args[0] as Entity | null);
    return args.includes(null) ? undefined : this.at(args);
  }

  of(object: Entity | null): Variable | undefined {
    return object ? (this.bySerial[object.serial] ??= new Variable(this, [object])) : undefined;
  }

  at(args: readonly Value[]): Variable {
    const known = this.byArguments.get(args);
    if (known) return known;
    this.untilForgetting--;
    return this.byArguments.set(args, new Variable(this, [...args]));
  }

  /** Drops unused variables, once enough have piled up. Call it only between samples. */
  forgetUnused(): void {
    if (this.untilForgetting > 0 || this.origins) return;
    this.untilForgetting = LEAST_TO_FORGET;
    this.byArguments.retain(({ isPinned, trace, required }) => {
      const isUsed = isPinned || trace !== undefined || required !== undefined;
      if (isUsed) this.untilForgetting++;
      return isUsed;
    });
  }
}
