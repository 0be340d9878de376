import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Duplex, Readable, Writable } from 'node:stream';
import { UserError } from '#base/diagnostics';
import { followStderr } from './stderr-tail.js';
import { SUPERVISOR } from './supervisor.js';
import { toolEnvironment } from './tool-environment.js';

export interface Place {
  /** The app, which is the working directory. */
  readonly folder: string;
  /** Added to `process.env`. */
  readonly env: NodeJS.ProcessEnv;
}

/** Who stops a process, and hears it. */
interface Attendant {
  readonly signal: AbortSignal;
  readonly onStderr: (line: string) => void;
}

export type ProcessContext = Place & Attendant;

/** How long a stream may stay open and silent once its process has exited. */
const LINGER_MS = 2000;
const KILLED = 128 + 9;
/** The first descriptor that the supervisor has no use for. */
const GATE = 6;

/** All the variables that a process gets. */
export function environmentOf({ folder, env }: Place): NodeJS.ProcessEnv {
  const base = { ...process.env, DEEPDIVE_APP: resolve(folder), APP_HOME: resolve(folder), ...env };
  return { ...base, ...toolEnvironment(base) };
}

/** A bash command line, none of whose descendants outlives `stop`, an abort or our own death. */
export class SupervisedProcess {
  readonly stdin: Writable;
  stderrTail: readonly string[] = [];
  exited = false;
  private readonly stdout: Readable;
  private readonly stderr: Readable;
  private readonly lifeline: Duplex;
  private readonly gate?: Duplex;
  private readonly status: Promise<number>;
  private readonly gone: Promise<unknown>;
  private readonly abort = (): void => void this.stop();
  private onExit?: () => void;
  private attendant?: Attendant;
  private stopping?: Promise<void>;

  /**
   * Call `attend` or `stop` next. `scratch` names a folder to remove when the process ends. A `gated`
   * one finds a descriptor in DEEPDIVE_UDF_GATE, on which `attend` sends its `word`.
   */
  static async start(
    name: string,
    line: string,
    place: Place,
    { scratch = '', gated = false }: { scratch?: string; gated?: boolean } = {},
  ): Promise<SupervisedProcess> {
    try {
      const child = spawn('bash', ['--norc', '-c', SUPERVISOR, 'deepdive', line, scratch], {
        cwd: place.folder,
        env: { ...environmentOf(place), DEEPDIVE_UDF_GATE: gated ? `${GATE}` : undefined },
        stdio: ['pipe', 'pipe', 'pipe', 'pipe', 'ignore', 'ignore', gated ? 'pipe' : 'ignore'],
        detached: true,
      });
      await new Promise((started, failed) => child.once('spawn', started).once('error', failed));
      return new SupervisedProcess(child);
    } catch (error) {
      let reason = (error as Error).message;
      if (!existsSync(place.folder)) reason = `the folder ${place.folder} does not exist`;
      else if (reason.includes('ENOENT')) reason = 'bash is not installed, or not on the PATH';
      throw new UserError(`${name} could not be started: ${reason}`, { cause: error });
    }
  }

  private constructor(child: ReturnType<typeof spawn>) {
    const streams = child.stdio as unknown as Duplex[];
    [this.stdin, this.stdout, this.stderr, this.lifeline] = streams;
    this.gate = streams[GATE];
    // A process may close its streams whenever it likes; its exit status says how it went.
    for (const stream of child.stdio) stream?.on('error', () => {});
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
  }

  attend(attendant: Attendant): void {
    this.attendant = attendant;
    this.stderrTail = followStderr(this.stderr, (line) => attendant.onStderr(line));
    attendant.signal.addEventListener('abort', this.abort);
    if (attendant.signal.aborted) this.abort();
    else this.gate?.write('\n');
  }

  /** Yields its stdout, then returns its exit status. Throws the signal's reason on an abort. */
  async *output(): AsyncGenerator<Buffer, number> {
    const chunks = this.stdout[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    try {
      for (let chunk; (chunk = await this.nextChunk(chunks));) yield chunk;
    } catch (error) {
      this.attendant?.signal.throwIfAborted();
      throw error;
    }
    const status = await this.status;
    this.attendant?.signal.throwIfAborted();
    return status;
  }

  /** Resolves when every descendant has been ended and `stderrTail` is complete. */
  stop(): Promise<void> {
    return (this.stopping ??= this.endAll());
  }

  /** `stop`, for a process that has done its work: what it left behind is ended in the background. */
  async dismiss(): Promise<void> {
    const stopping = this.stop();
    if (!this.stderr.closed)
      await Promise.race([stopping, once(this.stderr, 'close').catch(() => {})]);
  }

  private async nextChunk(chunks: AsyncIterator<Buffer, undefined>): Promise<Buffer | undefined> {
    let timer: NodeJS.Timeout | undefined;
    let check: NodeJS.Immediate | undefined;
    try {
      return await new Promise((done, failed) => {
        const giveUp = (): void => {
          this.attendant?.onStderr('warning: ended a background process that kept stdout open');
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
    this.attendant?.signal.removeEventListener('abort', this.abort);
    this.stdin.destroy();
    this.stdout.destroy();
    this.stderr.resume();
    this.lifeline.end();
    await this.gone;
    this.lifeline.destroy();
    this.gate?.destroy();
    if (this.stderr.closed) return;
    const timer = setTimeout(() => this.stderr.destroy(), LINGER_MS);
    await new Promise((closed) => this.stderr.once('close', closed));
    clearTimeout(timer);
  }
}
