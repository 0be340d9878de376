import type { Worker } from 'node:worker_threads';
import type { Reply } from './messages.js';
import { startThread, threadEnded } from './start-thread.js';

interface Call {
  readonly input: unknown;
  resolve(output: unknown): void;
  reject(reason: unknown): void;
}

export interface FunctionPoolOptions {
  /** The most threads to use. Each starts when a call finds the others busy. */
  readonly threads: number;
  /** Threads beyond the first end when they have been idle this long. By default they stay. */
  readonly idleMs?: number;
}

/**
 * Calls a JavaScript file's default export on threads that last from call to call, for work that
 * arrives over time. Idle threads keep no process alive.
 */
export class FunctionPool<Input, Output> {
  private readonly waiting: Call[] = [];
  private readonly busy = new Map<Worker, Call>();
  private readonly idle = new Map<Worker, NodeJS.Timeout | undefined>();
  private closed = false;

  constructor(
    private readonly file: string,
    private readonly options: FunctionPoolOptions,
  ) {}

  call(input: Input): Promise<Output> {
    return new Promise((resolve, reject) => {
      if (this.closed) throw new Error('The pool is closed.');
      this.waiting.push({ input, resolve, reject });
      this.dispatch();
    });
  }

  /** Ends the threads. Calls that have not returned are rejected. */
  async close(): Promise<void> {
    this.closed = true;
    const reason = new Error('The pool is closed.');
    for (const call of this.waiting.splice(0)) call.reject(reason);
    const workers = [...this.busy.keys(), ...this.idle.keys()];
    await Promise.all(workers.map((worker) => this.retire(worker, reason)));
  }

  private dispatch(): void {
    while (this.waiting.length > 0 && this.busy.size < this.options.threads) {
      const call = this.waiting.shift()!;
      // Reuse the thread that worked last, so that the others can time out.
      const worker = [...this.idle.keys()].at(-1) ?? this.start();
      clearTimeout(this.idle.get(worker));
      this.idle.delete(worker);
      this.busy.set(worker, call);
      worker.ref();
      try {
        worker.postMessage(call.input);
      } catch (error) {
        this.settle(worker, { error });
      }
    }
  }

  private start(): Worker {
    const worker = startThread({ serve: this.file });
    worker.on('message', (reply: Reply) => {
      this.settle(worker, reply);
      this.dispatch();
    });
    worker.on('error', (error) => void this.retire(worker, error));
    worker.on('exit', (code) => void this.retire(worker, threadEnded(code)));
    return worker;
  }

  private settle(worker: Worker, reply: Reply): void {
    const call = this.busy.get(worker);
    if (!call) return;
    if ('error' in reply) call.reject(reply.error);
    else call.resolve(reply.output);
    const { idleMs } = this.options;
    const expire = (): void => {
      if (this.busy.size + this.idle.size > 1) void this.retire(worker);
    };
    this.busy.delete(worker);
    this.idle.set(worker, idleMs === undefined ? undefined : setTimeout(expire, idleMs).unref());
    worker.unref();
  }

  private async retire(worker: Worker, reason?: unknown): Promise<void> {
    this.busy.get(worker)?.reject(reason);
    clearTimeout(this.idle.get(worker));
    if (!this.busy.delete(worker) && !this.idle.delete(worker)) return;
    this.dispatch();
    // Idle threads are unref'd, which would let the process exit while a caller awaits this.
    worker.ref();
    await worker.terminate();
  }
}
