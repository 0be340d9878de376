import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Duplex, Readable, Writable } from 'node:stream';
import { UserError } from '#diagnostics';
import { followStderr } from './stderr-tail.js';
import { SUPERVISOR } from './supervisor.js';
import { toolEnvironment } from './tool-environment.js';

export interface ProcessContext {
  /** The app, which is the working directory. */
  readonly folder: string;
  /** Added to `process.env`. */
  readonly env: NodeJS.ProcessEnv;
  readonly signal: AbortSignal;
  readonly onStderr: (line: string) => void;
}

/** How long a stream may stay open and silent once its process has exited. */
const LINGER_MS = 2000;
const KILLED = 128 + 9;

/** All the variables that a process of this context gets. */
export function environmentOf({ folder, env }: ProcessContext): NodeJS.ProcessEnv {
  const base = { ...process.env, DEEPDIVE_APP: resolve(folder), APP_HOME: resolve(folder), ...env };
  return { ...base, ...toolEnvironment(base) };
}

/** A bash command line, none of whose descendants outlives `stop`, an abort or our own death. */
export class SupervisedProcess {
  readonly stdin: Writable;
  readonly stderrTail: readonly string[];
  private readonly stdout: Readable;
  private readonly stderr: Readable;
  private readonly lifeline: Duplex;
  private readonly status: Promise<number>;
  private readonly gone: Promise<unknown>;
  private readonly abort = (): void => void this.stop();
  private onExit?: () => void;
  private exited = false;
  private stopping?: Promise<void>;

  /** `scratch` names a folder to remove when the process ends. */
  static async start(
    name: string,
    line: string,
    context: ProcessContext,
    scratch = '',
  ): Promise<SupervisedProcess> {
    try {
      const child = spawn('bash', ['--norc', '-c', SUPERVISOR, 'deepdive', line, scratch], {
        cwd: context.folder,
        env: environmentOf(context),
        stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
        detached: true,
      });
      await new Promise((started, failed) => child.once('spawn', started).once('error', failed));
      return new SupervisedProcess(child, context);
    } catch (error) {
      let reason = (error as Error).message;
      if (!existsSync(context.folder)) reason = `the folder ${context.folder} does not exist`;
      else if (reason.includes('ENOENT')) reason = 'bash is not installed, or not on the PATH';
      throw new UserError(`${name} could not be started: ${reason}`, { cause: error });
    }
  }

  private constructor(
    child: ReturnType<typeof spawn>,
    private readonly context: ProcessContext,
  ) {
    [this.stdin, this.stdout, this.stderr, this.lifeline] = child.stdio as unknown as Duplex[];
    // A process may close its streams whenever it likes; its exit status says how it went.
    for (const stream of child.stdio) stream?.on('error', () => {});
    this.stderrTail = followStderr(this.stderr, (line) => context.onStderr(line));
    this.gone = new Promise((done) => child.once('exit', done));
    this.status = new Promise<number>((done) => {
      this.lifeline.on('data', (text: Buffer) => done(parseInt(text.toString())));
      void this.gone.then(() => done(KILLED));
    }).finally(() => {
      this.exited = true;
      this.onExit?.();
    });
    // Node throws away what an exited child wrote, unless somebody is listening for it.
    this.stdout.on('readable', () => {});
    context.signal.addEventListener('abort', this.abort);
    if (context.signal.aborted) this.abort();
  }

  /** Yields its stdout, then returns its exit status. Throws the signal's reason on an abort. */
  async *output(): AsyncGenerator<Buffer, number> {
    const chunks = this.stdout[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    try {
      for (let chunk; (chunk = await this.nextChunk(chunks));) yield chunk;
    } catch (error) {
      this.context.signal.throwIfAborted();
      throw error;
    }
    const status = await this.status;
    this.context.signal.throwIfAborted();
    return status;
  }

  /** Resolves when every descendant has been ended and `stderrTail` is complete. */
  stop(): Promise<void> {
    return (this.stopping ??= this.endAll());
  }

  private async nextChunk(chunks: AsyncIterator<Buffer, undefined>): Promise<Buffer | undefined> {
    let timer: NodeJS.Timeout | undefined;
    let check: NodeJS.Immediate | undefined;
    try {
      return await new Promise((done, failed) => {
        const giveUp = (): void => {
          this.context.onStderr('warning: ended a background process that kept stdout open');
          done(undefined);
        };
        // If it is we who were busy, what is waiting in the pipe is read before the immediate.
        this.onExit = () => (timer = setTimeout(() => (check = setImmediate(giveUp)), LINGER_MS));
        if (this.exited) this.onExit();
        chunks.next().then(({ value }) => done(value), failed);
      });
    } finally {
      this.onExit = undefined;
      clearTimeout(timer);
      clearImmediate(check);
    }
  }

  private async endAll(): Promise<void> {
    this.context.signal.removeEventListener('abort', this.abort);
    this.stdin.destroy();
    this.stdout.destroy();
    this.lifeline.end();
    await this.gone;
    this.lifeline.destroy();
    if (this.stderr.closed) return;
    const timer = setTimeout(() => this.stderr.destroy(), LINGER_MS);
    await new Promise((closed) => this.stderr.once('close', closed));
    clearTimeout(timer);
  }
}
