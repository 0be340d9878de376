import { readFileSync } from 'node:fs';
import { packageFile } from '#base/installation';
import { AspError } from '../asp-error.js';
import { withoutLuaStack } from '../lua-errors.js';
import { ClingoThread } from '../wasm/clingo-thread.js';
import { luaLiteral, type LuaValue } from './lua-literal.js';
import type { ModelHeader } from './model.js';
import type { Observer } from './observer.js';

const SCRIPT = '<control>';

/** A line from control.lua after which it waits for our next message. */
export type LuaReply =
  | readonly ['done', unknown]
  | readonly ['failed', string]
  | readonly ['call', name: string, terms: string[]]
  | readonly ['paused'];

type Line =
  | LuaReply
  | readonly ['message', code: string, text: string]
  | readonly ['model', ...ModelHeader]
  | readonly ['observed', observer: number, name: keyof Observer, ...values: unknown[]];

export interface SessionListener {
  onWarning(text: string): void;
  onModel(header: ModelHeader, symbols: string): void;
  onObserved(observer: number, name: keyof Observer, values: unknown[]): void;
}

/**
 * Sends requests to control.lua, which runs inside clingo, and reads its replies, one at a time.
 */
export class LuaSession {
  /** Why clingo has ended, if it has. */
  ending?: { readonly reason: unknown };
  private readonly thread: ClingoThread;
  private waiting?: { resolve(reply: LuaReply): void; reject(reason: unknown): void };
  private abandon?: (reason: unknown) => void;
  private partialLine = '';
  private errors: string[] = [];
  private unreadable?: AspError;

  constructor(
    memoryLimit: number,
    private readonly listener: SessionListener,
  ) {
    const files = new Map([
      [SCRIPT, readFileSync(packageFile('libs/solvers/asp/lua/control.lua'))],
    ]);
    const program = `#script (lua) dofile("${SCRIPT}") #end.`;
    this.thread = new ClingoThread(
      { words: ['--outf=3'], program, files, memoryLimit },
      {
        // The other streams carry what the program's own scripts print.
        onOutput: (stream, text) =>
          stream === 'replies' ? this.receive(text) : process[stream].write(text),
        onTrouble: (error) =>
          error.code === 'program' ? (this.unreadable ??= error) : void this.end(error),
        onEnd: (outcome) =>
          void this.end(
            typeof outcome === 'number'
              ? new AspError('crash', `clingo exited, with status ${outcome}`)
              : outcome,
          ),
      },
    );
  }

  /** Sends a message, and waits for the reply. */
  async exchange(value: LuaValue): Promise<LuaReply> {
    if (this.ending) throw this.ending.reason;
    this.thread.send(luaLiteral(value));
    this.thread.keepProcessAlive(true);
    try {
      return await new Promise((resolve, reject) => (this.waiting = { resolve, reject }));
    } finally {
      this.thread.keepProcessAlive(false);
    }
  }

  /**
   * The result in a request's last reply. If it failed, throws with the errors that clingo logged.
   */
  resultOf(reply: LuaReply, cause?: unknown): unknown {
    const { errors, unreadable } = this;
    [this.errors, this.unreadable] = [[], undefined];
    if (reply[0] !== 'failed') return reply[1];
    const message = errors.length > 0 ? errors.join('\n') : withoutLuaStack(reply[1]);
    throw unreadable ?? new AspError('program', message, { cause });
  }

  /** Waits for `work`, but rejects if clingo ends first. */
  whileAlive<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.abandon = reject;
      work.then(resolve, reject);
    });
  }

  setInterrupt(raised: boolean): void {
    this.thread.setInterrupt(raised);
  }

  /** Kills clingo. Calls that are waiting for it reject with `reason`. */
  end(reason: unknown): Promise<void> {
    this.ending ??= { reason };
    this.waiting?.reject(reason);
    this.abandon?.(reason);
    return this.thread.kill();
  }

  private receive(text: string): void {
    const lines = text.split('\n');
    lines[0] = this.partialLine + lines[0];
    this.partialLine = lines.pop()!;
    for (const line of lines) if (!this.ending) this.receiveLine(line);
  }

  private receiveLine(text: string): void {
    const tab = text.indexOf('\t');
    const line = JSON.parse(tab < 0 ? text : text.slice(0, tab)) as Line;
    switch (line[0]) {
      case 'model':
        return this.listener.onModel(line.slice(1) as ModelHeader, text.slice(tab + 1));
      case 'observed':
        return this.listener.onObserved(line[1], line[2], line.slice(3));
      case 'message':
        if (line[1] === 'RuntimeError') this.errors.push(line[2].trimEnd());
        else this.listener.onWarning(line[2].trimEnd());
        return;
      default:
        return this.waiting?.resolve(line);
    }
  }
}
