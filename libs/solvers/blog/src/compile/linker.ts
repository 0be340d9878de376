// Closures made by one function share what V8 learns about their calls, so a tree of them is never
// inlined, and runs several times slower. Each closure is therefore made from source of its own.
// None of the model's text is in that source: every name and value is passed in as a constant.
import type { TermOf } from '../model.js';
import type { Frame } from '../world/value.js';

/** A JavaScript expression, in which `f` is the closure's argument, as a rule a frame. */
export type Code = string;

/** A model with more closures than this has them from rows, and those that are alike may share. */
const MOST_UNSHARED = 300;

/** The names that one closure's code uses. */
export class Names {
  readonly constants = new Map<unknown, string>();
  readonly temporaries: string[] = [];
  readonly memories: string[] = [];
  /** If set, it reads a random variable, in place of the world. */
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

  /** Evaluates code when it is first needed, as a branch that is never taken may have no value. */
  once(code: Code): Code {
    const memory = `m${this.memories.length}`;
    this.memories.push(memory);
    return `(${memory} ??= ${code})`;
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
      let ${['m', ...names.memories].join()};
      return (f) => { let ${['t', ...names.temporaries].join()}; return ${code}; };`;
    let factory = ++this.linked > MOST_UNSHARED ? this.factories.get(source) : undefined;
    // The number keeps V8 from finding the source in its cache.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    factory ??= new Function('constants', `'use strict'; ${source} // ${made++}`) as Factory;
    this.factories.set(source, factory);
    return factory([...names.constants.keys()]) as (f: Argument) => Result;
  }
}
