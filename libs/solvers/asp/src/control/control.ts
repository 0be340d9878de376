import { describeError, didYouMean } from '#base/diagnostics';
import { AspError } from '../asp-error.js';
import { checkMemoryLimit } from '../limits.js';
import { parseSymbol } from '../symbols/parse-symbol.js';
import { checkInteger, checkName, checkSymbol, checkText } from '../symbols/sym.js';
import type { FunctionSym, Sym } from '../symbols/symbol.js';
import { BatchingBackend, checkAtomSymbol, checkLiteral, type Backend } from './backend.js';
import { checkOptions } from './check-options.js';
import { LuaSession, type LuaReply } from './lua-session.js';
import { enforceLimits } from './enforce-limits.js';
import type {
  AddOptions,
  ControlOptions,
  GroundOptions,
  Limits,
  Models,
  Part,
  SearchOptions,
  Signature,
  SolveOptions,
  SolveResult,
  Statistics,
  SymbolicAtom,
  TheoryAtom,
} from './control-types.js';
import type { LuaValue } from './lua-literal.js';
import { ALIAS, isAlias, PrintedModel, type Model } from './model.js';
import { callbacksOf, notify, type Observer } from './observer.js';
import { solveRequest, solveResult } from './search.js';

type AtomFields = [symbol: string, literal: number, isFact: boolean, isExternal: boolean];

function symbolicAtom([text, literal, isFact, isExternal]: AtomFields): SymbolicAtom {
  return { symbol: parseSymbol(text) as FunctionSym, literal, isFact, isExternal };
}

function atomOrLiteral(atom: Sym | number): LuaValue {
  return typeof atom === 'number' ? checkLiteral(atom) : checkAtomSymbol(atom);
}

/** One live grounder and solver, on a thread of its own. Calls are carried out in order. */
export class Control {
  readonly #session: LuaSession;
  readonly #observers: Observer[] = [];
  #lastCall: Promise<void> = Promise.resolve();
  /**
   * Set while clingo waits for the caller's own code, such as an `@` function, and names that code.
   * A call from there would deadlock, so it is refused.
   */
  #activeCallback?: string;
  #onModel?: (model: PrintedModel) => void;
  #hasAliases = false;

  private constructor({ memoryLimit, onWarning = console.error }: ControlOptions) {
    this.#session = new LuaSession(checkMemoryLimit(memoryLimit), {
      onWarning,
      onModel: (header, text) => this.#onModel?.(new PrintedModel(header, text, this.#hasAliases)),
      onObserved: (index, name, values) => notify(this.#observers[index], name, values),
    });
  }

  static async create(options: ControlOptions = {}): Promise<Control> {
    checkOptions('create', options);
    const constants = Object.entries(options.constants ?? {}).map(
      ([name, value]) => `--const=${checkName(name)}=${checkSymbol(value).toString()}`,
    );
    const words = [...(options.arguments ?? []).map(checkText), ...constants];
    const control = new Control(options);
    await control.#change(['create', words]).catch((error: AspError) => {
      throw error.code === 'program' ? new AspError('usage', error.message) : error;
    });
    return control;
  }

  /** Adds program text, to the part `base` unless another is named. */
  async add(program: string, options: AddOptions = {}): Promise<void> {
    checkOptions('add', options);
    const { part = 'base', parameters = [] } = options;
    const request = ['add', checkName(part), parameters.map(checkName), checkText(program)];
    await this.#limited('parsing', options, () => this.#change(request));
  }

  /** Adds the program in a file, and those that it includes. */
  async load(path: string, limits: Limits = {}): Promise<void> {
    checkOptions('load', limits);
    const request = ['load', checkText(path) === '-' ? './-' : path];
    await this.#limited('parsing', limits, () => this.#change(request));
  }

  async ground(parts: readonly Part[] = ['base'], options: GroundOptions = {}): Promise<void> {
    checkOptions('ground', options);
    const { functions = {} } = options;
    const checked = parts.map((part) => {
      const [name, terms] = typeof part === 'string' ? [part, []] : part;
      return [checkName(name), terms.map(checkSymbol)];
    });
    await this.#limited('grounding', options, async () => {
      let reply = await this.#session.exchange(['ground', checked, Object.keys(functions)]);
      let failure: unknown;
      while (reply[0] === 'call') {
        const [, name, terms] = reply;
        let answer: LuaValue;
        try {
          const call = async (): Promise<unknown> => functions[name](...terms.map(parseSymbol));
          answer = [true, [await this.#runCallback(`@${name}`, call)].flat().map(checkSymbol)];
        } catch (error) {
          failure = error;
          // clingo's Lua treats the message as a format string.
          answer = [false, describeError(error).replaceAll('%', '%%')];
        }
        reply = await this.#session.exchange(answer);
      }
      this.#resultOrEnd(reply, failure);
    });
  }

  /** Runs a search to its end, without pausing between models. */
  async solve(options: SolveOptions = {}): Promise<SolveResult> {
    checkOptions('solve', options);
    const step = await this.#search(options, false).next();
    return step.value as SolveResult;
  }

  /** Searches for each model only when it is asked for. Leaving the loop ends the search. */
  models(options: SearchOptions = {}): Models {
    checkOptions('models', options);
    let result: SolveResult | undefined;
    const search = this.#search(options, true, (ended) => (result = ended));
    return {
      [Symbol.asyncIterator]: () => search,
      get result() {
        if (result) return result;
        throw new AspError('usage', 'a search has no result until the loop over it has ended');
      },
    };
  }

  /** Sets an `#external` atom, or leaves it to the solver. Any other atom stays as it is. */
  async assignExternal(atom: Sym | number, value: boolean | 'free'): Promise<void> {
    if (typeof value !== 'boolean' && value !== 'free') {
      throw new AspError('usage', "an external's value must be true, false or 'free'");
    }
    const request = ['assignExternal', atomOrLiteral(atom), value];
    await this.#withLock(() => this.#change(request));
  }

  /** Makes an `#external` atom false for good. */
  async releaseExternal(atom: Sym | number): Promise<void> {
    const request = ['releaseExternal', atomOrLiteral(atom)];
    await this.#withLock(() => this.#change(request));
  }

  /** Lets `build` add ground statements. Those that it added before a throw stay. */
  backend<T>(build: (backend: Backend) => T | Promise<T>): Promise<T> {
    return this.#withLock(async () => {
      await this.#change(['openBackend']);
      const backend = new BatchingBackend((request) => this.#change(request));
      try {
        return await this.#runCallback('a backend', async () => build(backend));
      } finally {
        const aliased = await this.#change(['closeBackend', await backend.finish(), ALIAS]);
        if (aliased) this.#hasAliases = true;
      }
    });
  }

  /**
   * Registers `observer`. It sees each statement that is grounded from now on, before the call that
   * grounded it returns.
   */
  async observe(observer: Observer): Promise<void> {
    const callbacks = callbacksOf(observer);
    await this.#withLock(() =>
      this.#change(['observe', this.#observers.push(observer) - 1, callbacks]),
    );
  }

  /** The value of a `#const`, or of one of `constants`. */
  async constant(name: string): Promise<Sym | undefined> {
    const text = await this.#inspect<string | undefined>(['constant', checkName(name)]);
    return text === undefined ? undefined : parseSymbol(text);
  }

  /** Every setting, by a path such as `solve.models`. */
  configuration(): Promise<Record<string, string | undefined>> {
    return this.#withLock(() => this.#settings());
  }

  configure(settings: Readonly<Record<string, string | number | boolean>>): Promise<void> {
    return this.#withLock(async () => {
      const known = Object.keys(await this.#settings());
      const unknown = Object.keys(settings).find((path) => !known.includes(path));
      if (unknown !== undefined) {
        const hint = didYouMean(unknown, known) ?? '`configuration()` lists them';
        throw new AspError('usage', `clingo has no setting ${unknown}`, { hint });
      }
      for (const [path, value] of Object.entries(settings)) {
        const [kind] = await this.#session.exchange(['configure', path, String(value)]);
        if (kind === 'failed') throw new AspError('usage', `${path} cannot be set to ${value}`);
      }
    });
  }

  /** Statistics of the last search. The argument `--stats` gives more of them. */
  statistics(): Promise<Statistics> {
    return this.#inspect(['statistics']);
  }

  async symbolicAtom(symbol: Sym): Promise<SymbolicAtom | undefined> {
    const request = ['symbolicAtom', checkSymbol(symbol)];
    const fields = await this.#inspect<AtomFields | undefined>(request);
    return fields && symbolicAtom(fields);
  }

  /** The atoms that grounding has found: all, or those of one predicate. */
  async symbolicAtoms(signature?: Signature): Promise<SymbolicAtom[]> {
    const filter = signature
      ? [checkName(signature.name), checkInteger(signature.arity), signature.positive ?? true]
      : [];
    const atoms = await this.#inspect<AtomFields[]>(['symbolicAtoms', ...filter]);
    return atoms.map(symbolicAtom).filter(({ symbol }) => !isAlias(symbol));
  }

  async signatures(): Promise<Required<Signature>[]> {
    const found = await this.#inspect<[string, number, boolean][]>(['signatures']);
    return found.flatMap(([name, arity, positive]) =>
      name === ALIAS ? [] : { name, arity, positive },
    );
  }

  /** The theory atoms that were ground since the last search. */
  async theoryAtoms(): Promise<TheoryAtom[]> {
    const atoms = await this.#inspect<[string, number][]>(['theoryAtoms']);
    return atoms.map(([text, literal]) => ({ text, literal }));
  }

  /** Ends clingo at once, whatever it is doing, and frees its memory. */
  close(): Promise<void> {
    return this.#session.end(new AspError('closed', 'this Control has been closed'));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async *#search(
    options: SolveOptions,
    pausing: boolean,
    onResult?: (result: SolveResult) => void,
  ): AsyncGenerator<Model, SolveResult> {
    const request = solveRequest(options, pausing);
    const unlock = await this.#acquireLock();
    try {
      const limits = enforceLimits(this.#session, 'solving', options);
      let last: PrintedModel | undefined;
      this.#onModel = (model) => {
        last = model;
        options.onModel?.(model);
      };
      let reply: LuaReply | undefined;
      let result: SolveResult | undefined;
      try {
        reply = await this.#session.exchange(request);
        while (reply[0] === 'paused') {
          limits.setWorking(false);
          this.#activeCallback = 'a loop over its models';
          yield last!;
          this.#activeCallback = reply = undefined;
          limits.setWorking(true);
          reply = await this.#session.exchange(!limits.reached);
        }
      } finally {
        this.#activeCallback = undefined;
        limits.release();
        if (reply?.[0] === 'paused' && !this.#session.ending) {
          reply = await this.#session.exchange(false);
        }
        if (reply && reply[0] !== 'paused') {
          result = solveResult(this.#resultOrEnd(reply), options, last);
          onResult?.(result);
        }
      }
      options.signal?.throwIfAborted();
      return result!;
    } finally {
      this.#onModel = undefined;
      unlock();
    }
  }

  async #settings(): Promise<Record<string, string | undefined>> {
    const pairs = (await this.#ask(['configuration'])) as [string, string?][];
    return Object.fromEntries(pairs.map(([path, value]) => [path, value]));
  }

  /** Waits for earlier calls to end, and returns the function that lets the next one start. */
  async #acquireLock(): Promise<() => void> {
    if (this.#activeCallback && !this.#session.ending) {
      throw new AspError('usage', `a Control cannot be used from inside ${this.#activeCallback}`);
    }
    const earlier = this.#lastCall;
    let unlock!: () => void;
    this.#lastCall = new Promise((resolve) => (unlock = resolve));
    if (!this.#session.ending) await earlier;
    if (!this.#session.ending) return unlock;
    unlock();
    const { reason } = this.#session.ending;
    if (reason instanceof AspError && reason.code === 'closed') throw reason;
    throw new AspError('closed', 'an earlier failure has ended this Control', { cause: reason });
  }

  async #withLock<T>(work: () => Promise<T>): Promise<T> {
    const unlock = await this.#acquireLock();
    return work().finally(unlock);
  }

  #limited(
    work: 'parsing' | 'grounding',
    limits: Limits,
    run: () => Promise<unknown>,
  ): Promise<unknown> {
    return this.#withLock(async () => {
      const enforcer = enforceLimits(this.#session, work, limits);
      return run().finally(() => enforcer.release());
    });
  }

  /** Runs the caller's own code while clingo waits for it. Rejects if clingo ends meanwhile. */
  async #runCallback<T>(description: string, run: () => Promise<T>): Promise<T> {
    this.#activeCallback = description;
    try {
      return await this.#session.whileAlive(run());
    } finally {
      this.#activeCallback = undefined;
    }
  }

  async #ask(request: LuaValue): Promise<unknown> {
    return this.#session.resultOf(await this.#session.exchange(request));
  }

  #inspect<T>(request: LuaValue): Promise<T> {
    return this.#withLock(() => this.#ask(request) as Promise<T>);
  }

  async #change(request: LuaValue): Promise<unknown> {
    return this.#resultOrEnd(await this.#session.exchange(request));
  }

  /**
   * Returns a reply's result. A failure also ends this Control, because after an error in a program
   * clingo either refuses all further work or is left with the work half done.
   */
  #resultOrEnd(reply: LuaReply, cause?: unknown): unknown {
    try {
      return this.#session.resultOf(reply, cause);
    } catch (error) {
      void this.#session.end(error);
      throw error;
    }
  }
}
