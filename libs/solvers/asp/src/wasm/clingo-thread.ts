import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { builtFile } from '#base/installation';
import { AspError } from '../asp-error.js';
import { outOfMemory } from '../limits.js';
import {
  Flag,
  STREAMS,
  type Assignment,
  type Invocation,
  type ThreadMessage,
  type Stream,
  type Trouble,
} from './messages.js';
import { createPipe, pipeReader } from './pipe.js';

/** While clingo keeps writing, its output is read this often rather than line by line. */
const READING_PAUSE_MS = 10;

export interface ThreadListener {
  onStart?(): void;
  onOutput(stream: Stream, text: string): void;
  /** A file could not be decoded, or memory was refused. clingo goes on, and will likely fail. */
  onTrouble(error: AspError): void;
  /** Called once at most, and never after `kill`. */
  onEnd(outcome: number | Error): void;
}

/** One run of clingo, on a thread of its own. */
export class ClingoThread {
  private readonly worker: Worker;
  private readonly channel = new MessageChannel();
  private readonly flags = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Flag).length));
  private readonly readers: readonly (readonly [Stream, () => string])[];
  private pause?: NodeJS.Timeout;
  private ended = false;

  constructor(
    private readonly invocation: Invocation,
    private readonly listener: ThreadListener,
  ) {
    const pipes = { stdout: createPipe(), stderr: createPipe(), replies: createPipe() };
    this.readers = STREAMS.map((stream) => [stream, pipeReader(pipes[stream])]);
    const requests = this.channel.port2;
    const workerData: Assignment = { ...invocation, pipes, requests, flags: this.flags };
    this.worker = new Worker(builtFile('libs/solvers/asp/src/wasm/thread-main.ts'), {
      workerData,
      transferList: [requests],
      execArgv: [],
    });
    this.worker.on('message', (report: ThreadMessage) => this.guarded(() => this.receive(report)));
    this.worker.on('error', (cause) => {
      const hint = 'terms that are nested many thousands deep can cause this';
      this.end(new AspError('crash', `clingo broke down: ${cause.message}`, { hint, cause }));
    });
    this.worker.on('exit', () => this.end(new AspError('crash', "clingo's thread ended early")));
  }

  send(request: string): void {
    this.channel.port1.postMessage(request);
    Atomics.add(this.flags, Flag.requests, 1);
    Atomics.notify(this.flags, Flag.requests);
  }

  /** Sets or clears the flag that an interruptible search polls. */
  setInterrupt(raised: boolean): void {
    Atomics.store(this.flags, Flag.interrupt, Number(raised));
  }

  keepProcessAlive(keep: boolean): void {
    if (this.ended) return;
    if (keep) this.worker.ref();
    else this.worker.unref();
  }

  /** Hands what clingo has written so far to the listener. */
  readOutput(): void {
    const texts = this.readers.map(([stream, read]) => [stream, read()] as const);
    for (let next; (next = receiveMessageOnPort(this.channel.port1));) {
      const trouble = next.message as Trouble;
      this.listener.onTrouble(
        trouble.kind === 'unreadable'
          ? new AspError('program', trouble.message, trouble)
          : outOfMemory(this.invocation.memoryLimit),
      );
    }
    for (const [stream, text] of texts) if (text) this.listener.onOutput(stream, text);
  }

  async kill(): Promise<void> {
    this.keepProcessAlive(true);
    this.ended = true;
    clearTimeout(this.pause);
    this.channel.port1.close();
    await this.worker.terminate();
  }

  private receive(report: ThreadMessage): void {
    this.readOutput();
    switch (report.kind) {
      case 'started':
        return this.listener.onStart?.();
      case 'output':
        this.pause = setTimeout(() => {
          Atomics.store(this.flags, Flag.announced, 0);
          this.guarded(() => this.readOutput());
        }, READING_PAUSE_MS).unref();
        return;
      case 'waiting':
        return;
      case 'exit':
        return this.end(report.status);
    }
  }

  /** Runs `action`. If a listener throws in it, that ends this run of clingo, not the process. */
  private guarded(action: () => void): void {
    try {
      if (!this.ended) action();
    } catch (error) {
      this.end(error as Error);
    }
  }

  private end(outcome: number | Error): void {
    if (this.ended) return;
    void this.kill();
    this.listener.onEnd(outcome);
  }
}
