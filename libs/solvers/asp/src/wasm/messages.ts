import type { MessagePort } from 'node:worker_threads';
import type { Pipe } from './pipe.js';

/** One run of clingo: its command line, and the files that it may name. */
export interface Invocation {
  /** The arguments. None may hold white space: write a space as `SPACE_STAND_IN`. */
  readonly words: readonly string[];
  /** Read when no file is named. It is passed on clingo's stack, so it must be short. */
  readonly program?: string;
  /** Files that exist only for clingo. */
  readonly files?: ReadonlyMap<string, Uint8Array>;
  /**
   * Refuse relative paths. Otherwise clingo looks for an `#include` in the current folder first,
   * and only then beside the file that includes it.
   */
  readonly ignoresCurrentFolder?: boolean;
  /** In megabytes. */
  readonly memoryLimit: number;
}

/** clingo-wasm splits its command line at spaces, so a space in a path is passed as this. */
export const SPACE_STAND_IN = '\x1f';

export const STREAMS = ['stdout', 'stderr', 'replies'] as const;
export type Stream = (typeof STREAMS)[number];

/** Indexes into `Assignment.flags`. */
export const Flag = {
  /** The number of requests posted so far. */
  requests: 0,
  /** 1 once the host has been told of new output, so that later writes need not tell it again. */
  announced: 1,
  /** 1 when the search should end. */
  interrupt: 2,
} as const;

export interface Assignment extends Invocation {
  readonly pipes: Readonly<Record<Stream, Pipe>>;
  readonly requests: MessagePort;
  readonly flags: Int32Array;
}

export type ThreadMessage =
  | { readonly kind: 'started' }
  /** There is output, and more may follow. */
  | { readonly kind: 'output' }
  /** The host must read now: clingo is blocked on a full pipe or on a request, or has a problem. */
  | { readonly kind: 'waiting' }
  | { readonly kind: 'exit'; readonly status: number };

/**
 * A problem that clingo's own messages would not explain. It is posted on the `requests` port,
 * which the host can poll, so the host learns of it before it handles clingo's resulting error.
 */
export type Trouble =
  | { readonly kind: 'unreadable'; readonly message: string; readonly hint?: string }
  | { readonly kind: 'memory-refused' };
