import { availableParallelism } from 'node:os';
import { types } from 'node:util';
import { describeError, UserError } from '#base/diagnostics';
import { builtFile } from '#base/installation';
import { FunctionPool, sharedArray } from '#base/threads';
import { checkOptions, REPLICATION } from '../check-options.js';
import {
  checkMatrix,
  checkNumbers,
  share,
  transpose,
  type DenseMatrix,
  type Matrix,
  type SharedMatrix,
  type SparseMatrix,
} from '../matrix.js';
import { averageInto, planShards, type Replication } from '../replication.js';
import type { Engine, Handle } from './engine.js';
import type { UserFunction } from './revive-function.js';
import { sendableSource } from './sendable-source.js';
import type { SentSweep } from './sweep-thread.js';
import { runSweep, type Access, type SweepResult, type SparseVector, type Sweep } from './sweep.js';

type Model = Float64Array | number[];

interface Registration {
  readonly access: Access;
  readonly title: string;
  readonly run: (sweep: Sweep) => SweepResult | Promise<SweepResult>;
  average: typeof averageInto;
}

/** Checks that `fn` is a plain, synchronous function, and returns its name for error messages. */
function checkFunction(fn: unknown, kind: string): string {
  if (typeof fn !== 'function') throw new UserError(`the ${kind} function is not a function`);
  const title = `the ${kind} function${fn.name && ` \`${fn.name}\``}`;
  if (types.isAsyncFunction(fn) || types.isGeneratorFunction(fn)) {
    throw new UserError(`${title} cannot be async or a generator`);
  }
  return title;
}

function copyShared(shared: unknown): unknown {
  try {
    return structuredClone(shared);
  } catch (cause) {
    throw new UserError(`the shared value cannot be sent to a thread: ${describeError(cause)}`, {
      hint: 'share numbers, text, arrays and plain objects, but no functions',
      cause,
    });
  }
}

class OpenEngine implements Engine<never> {
  private readonly registrations = new WeakMap<object, Registration>();
  private readonly replicas: Float64Array[] = [];
  private transposed?: SharedMatrix;
  private readonly pool: FunctionPool<SentSweep, SweepResult>;
  private lastExec: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly matrix: SharedMatrix,
    private readonly model: Model,
    private readonly replication: Replication & { readonly threads: number },
  ) {
    const file = builtFile('libs/solvers/dimmwitted/src/engine/sweep-thread.ts');
    this.pool = new FunctionPool(file, { threads: replication.threads });
  }

  registerRow<Shared>(fn: UserFunction): Handle<Shared> {
    return this.register('row', fn);
  }

  registerColumn<Shared>(fn: UserFunction): Handle<Shared> {
    return this.register('column', fn);
  }

  registerColumnToRow<Shared>(fn: UserFunction): Handle<Shared> {
    return this.register('column-to-row', fn);
  }

  registerAverage(handle: object, fn: typeof averageInto): void {
    checkFunction(fn, 'averaging');
    this.registrationOf(handle).average = fn;
  }

  async exec(handle: object, shared?: unknown): Promise<number> {
    const registration = this.registrationOf(handle);
    const copy = copyShared(shared);
    const sum = this.lastExec.then(() => this.runEpoch(registration, copy));
    this.lastExec = sum.catch(() => {});
    return sum;
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.pool.close();
  }

  private register<Shared>(access: Access, fn: UserFunction): Handle<Shared> {
    this.checkOpen();
    const title = checkFunction(fn, access);
    const run =
      this.replication.modelReplication === 'single-thread'
        ? (sweep: Sweep) => runSweep(fn, sweep)
        : this.onThreads(sendableSource(fn, title));
    const handle = {} as Handle<Shared>;
    this.registrations.set(handle, { access, title, run, average: averageInto });
    return handle;
  }

  private onThreads(source: string): Registration['run'] {
    return (sweep) => this.pool.call({ source, sweep });
  }

  private registrationOf(handle: object): Registration {
    const registration = this.registrations.get(handle);
    if (registration) return registration;
    throw new UserError('that is not a handle of this engine', {
      hint: 'pass what its registerRow, registerColumn or registerColumnToRow returned',
    });
  }

  private checkOpen(): void {
    if (this.closed) throw new UserError('the engine is closed');
  }

  private freshReplica(index: number, model: Float64Array): Float64Array {
    if (this.replicas[index]?.length !== model.length) {
      this.replicas[index] = sharedArray(Float64Array, model.length);
    }
    this.replicas[index].set(model);
    return this.replicas[index];
  }

  private async runEpoch(registration: Registration, shared: unknown): Promise<number> {
    this.checkOpen();
    const { access, title, run, average } = registration;
    const { matrix } = this;
    const swept = access === 'row' ? matrix : (this.transposed ??= transpose(matrix));
    const plan = planShards(swept.rows, this.replication);
    const model = new Float64Array(this.model);
    const replicas = Array.from({ length: plan.replicas }, (_, at) => this.freshReplica(at, model));
    // Even after a failure every thread must finish, or it would write into the next epoch.
    const results = await Promise.allSettled(
      plan.shards.map(async (shard) =>
        run({ access, matrix, swept, shard, model: replicas[shard.replica], shared }),
      ),
    );
    this.checkOpen();
    const failure = (place: string, cause: unknown): UserError =>
      new UserError(`${title} failed on ${place}: ${describeError(cause)}`, { cause });
    let sum = 0;
    for (const result of results) {
      if (result.status === 'rejected') throw failure('a thread', result.reason);
      const outcome = result.value;
      if (outcome.kind === 'sum') sum += outcome.sum;
      else throw failure(`${access === 'row' ? 'row' : 'column'} ${outcome.index}`, outcome.error);
    }
    average(replicas, model);
    for (let at = 0; at < model.length; at++) this.model[at] = model[at];
    return sum / plan.visits;
  }
}

/** Copies the data to where threads can share it. Each `exec` reads `model` and then updates it. */
export function open(data: SparseMatrix, model: Model, options?: Replication): Engine<SparseVector>;
export function open(
  data: DenseMatrix | readonly ArrayLike<number>[],
  model: Model,
  options?: Replication,
): Engine<Float64Array>;
export function open(data: Matrix, model: Model, options?: Replication): Engine<unknown> {
  const { threads = availableParallelism(), ...rest } = checkOptions(options, REPLICATION);
  if (!Array.isArray(model) && !types.isFloat64Array(model)) {
    throw new UserError('the model must be a Float64Array or an array of numbers');
  }
  checkNumbers(model, 'model');
  return new OpenEngine(share(checkMatrix(data)), model, { ...rest, threads });
}
