import type { MessagePort } from 'node:worker_threads';
import type { Pipe } from './pipe.js';

/** What clingo is to do: its command line, and what that line may refer to. */
export interface Invocation {
  /** No word may hold white space, but see `SPACE_STAND_IN`. */
  readonly words: readonly string[];
  /** Read when no file is named. It is passed on clingo's stack, so it must be short. */
  readonly program?: string;
  /** Files that exist only for clingo. */
  readonly files?: ReadonlyMap<string, Uint8Array>;
  /** clingo looks for an `#include` in the current folder first, and only then beside its file. */
  readonly ignoresCurrentFolder?: boolean;
  /** In megabytes. */
  readonly memoryLimit: number;
}

/** The build splits its command line at spaces, so a path's spaces travel as this. */
export const SPACE_STAND_IN = '\x1f';

export const STREAMS = ['stdout', 'stderr', 'replies'] as const;
export type Stream = (typeof STREAMS)[number];

/** Places in `Assignment.flags`. */
export const Flag = {
  /** The number of requests posted so far. */
  requests: 0,
  /** 1 while the host knows that there is output to read. */
  announced: 1,
  /** 1 when the search should end. */
  interrupt: 2,
} as const;

export interface Assignment extends Invocation {
  readonly pipes: Readonly<Record<Stream, Pipe>>;
  readonly requests: MessagePort;
  readonly flags: Int32Array;
}

export type Report =
  | { readonly kind: 'started' }
  /** There is output, and more may follow. */
  | { readonly kind: 'output' }
  /** There is output or trouble that cannot wait. */
  | { readonly kind: 'waiting' }
  | { readonly kind: 'exit'; readonly status: number };

/** Sent back over `requests`, where the host can look for it before it reads clingo's reaction. */
export type Trouble =
  | { readonly kind: 'unreadable'; readonly message: string; readonly hint?: string }
  | { readonly kind: 'memory-refused' };
