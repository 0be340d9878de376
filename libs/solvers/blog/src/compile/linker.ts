// Compiles generated JavaScript into closures. V8 shares type feedback among all closures made by
// one function, so an ordinary tree of closures is never inlined, and runs several times slower.
// Each closure is therefore compiled from its own source text. None of the model's text is in that
// source: every name and value is passed in as a constant.
import type { TermOf } from '../model.js';
import type { Frame } from '../world/value.js';

/** A JavaScript expression. In it, `f` is the closure's argument, which is usually a frame. */
export type Code = string;

/**
 * After this many closures, those with the same source share their compiled code. So many usually
 * come from rows of input, and are alike.
 */
const MOST_UNSHARED = 300;

/** Hands out the identifiers in one closure's code: constants, temporaries and caches. */
export class Names {
  readonly constants = new Map<unknown, string>();
  readonly temporaries: string[] = [];
  readonly caches: string[] = [];
  /** If set, generates the code that reads a random variable, instead of asking the world. */
  read?: (call: TermOf<'call'>) => Code;

  of(constant: unknown): Code {
    if (constant === null || typeof constant === 'boolean') return String(constant);
    if (!this.constants.has(constant)) this.constants.set(constant, `k${this.constants.size}`);
    return this.constants.get(constant)!;
  }

  call(callee: unknown, ...args: readonly Code[]): Code {
    return `${this.of(callee)}(${args.join(', ')})`;
  }

  /** A variable that lasts for one call. */
  temporary(): Code {
    return this.temporaries[this.temporaries.push(`t${this.temporaries.length}`) - 1];
  }

  /**
   * Code that evaluates `code` on first use and caches it. Evaluating it now would not do: it may
   * throw, and be in a branch that is never taken.
   */
  once(code: Code): Code {
    const cache = `m${this.caches.length}`;
    this.caches.push(cache);
    return `(${cache} ??= ${code})`;
  }
}

type Factory = (constants: readonly unknown[]) => unknown;

let made = 0;

export class Linker {
  private readonly factories = new Map<string, Factory>();
  private linked = 0;

  link<Result, Argument = Frame>(write: (names: Names) => Code): (f: Argument) => Result {
    const names = new Names();
    const code = write(names);
    const source = `
      const [${[...names.constants.values()].join()}] = constants;
      let ${['m', ...names.caches].join()};
      return (f) => { let ${['t', ...names.temporaries].join()}; return ${code}; };`;
    let factory = ++this.linked > MOST_UNSHARED ? this.factories.get(source) : undefined;
    // The trailing number makes each source unique, or V8 would reuse its cached compilation.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    factory ??= new Function('constants', `'use strict'; ${source} // ${made++}`) as Factory;
    this.factories.set(source, factory);
    return factory([...names.constants.keys()]) as (f: Argument) => Result;
  }
}
