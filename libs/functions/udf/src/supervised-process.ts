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
  /** The app's folder, which is the working directory. */
  readonly folder: string;
  /** Added to `process.env`. */
  readonly env: NodeJS.ProcessEnv;
}

/** The caller that a process works for: it can abort the process, and gets its stderr. */
interface Owner {
  readonly signal: AbortSignal;
  readonly onStderr: (line: string) => void;
}

export type ProcessContext = Place & Owner;

/** How long a stream may stay open and silent once its process has exited. */
const LINGER_MS = 2000;
const KILLED = 128 + 9;
/** The gate's file descriptor. The supervisor uses those up to 5. */
const GATE = 6;

/** A child process's whole environment. */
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
  private readonly control: Duplex;
  private readonly gate?: Duplex;
  private readonly status: Promise<number>;
  private readonly supervisorExited: Promise<unknown>;
  private readonly abort = (): void => void this.stop();
  private onExit?: () => void;
  private owner?: Owner;
  private stopping?: Promise<void>;

  /**
   * Call `attach` or `stop` next. `scratch` names a folder to remove when the process ends. A
   * `gated` process gets a socket, named by DEEPDIVE_UDF_GATE, on which it can wait until `attach`
   * is called.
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
    [this.stdin, this.stdout, this.stderr, this.control] = streams;
    this.gate = streams[GATE];
    // A process may close its streams whenever it likes; its exit status says how it went.
    for (const stream of child.stdio) stream?.on('error', () => {});
    this.supervisorExited = new Promise((done) => child.once('exit', done));
    this.status = new Promise<number>((done) => {
      this.control.on('data', (text: Buffer) => done(parseInt(text.toString())));
      void this.supervisorExited.then(() => done(KILLED));
    }).finally(() => {
      this.exited = true;
      this.onExit?.();
    });
    // Node throws away what an exited child wrote, unless somebody is listening for it.
    this.stdout.on('readable', () => {});
  }

  attach(owner: Owner): void {
    this.owner = owner;
    this.stderrTail = followStderr(this.stderr, (line) => owner.onStderr(line));
    owner.signal.addEventListener('abort', this.abort);
    if (owner.signal.aborted) this.abort();
    else this.gate?.write('\n');
  }

  /** Yields its stdout, then returns its exit status. Throws the signal's reason on an abort. */
  async *output(): AsyncGenerator<Buffer, number> {
    const chunks = this.stdout[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    try {
      for (let chunk; (chunk = await this.nextChunk(chunks));) yield chunk;
    } catch (error) {
      this.owner?.signal.throwIfAborted();
      throw error;
    }
    const status = await this.status;
    this.owner?.signal.throwIfAborted();
    return status;
  }

  /** Resolves when every descendant has been ended and `stderrTail` is complete. */
  stop(): Promise<void> {
    return (this.stopping ??= this.endAll());
  }

  /**
   * Like `stop`, for a process that has finished. It waits only for the end of stderr, and not for
   * leftover descendants to be killed.
   */
  async stopInBackground(): Promise<void> {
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
          this.owner?.onStderr('warning: ended a background process that kept stdout open');
          done(undefined);
        };
        // The timer may fire only because our event loop was blocked. setImmediate lets it read any
        // output that is waiting in the pipe before we give up.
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
    this.owner?.signal.removeEventListener('abort', this.abort);
    this.stdin.destroy();
    this.stdout.destroy();
    this.stderr.resume();
    this.control.end();
    await this.supervisorExited;
    this.control.destroy();
    this.gate?.destroy();
    if (this.stderr.closed) return;
    const timer = setTimeout(() => this.stderr.destroy(), LINGER_MS);
    await new Promise((closed) => this.stderr.once('close', closed));
    clearTimeout(timer);
  }
}
