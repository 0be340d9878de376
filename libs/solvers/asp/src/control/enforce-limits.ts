import { AspError } from '../asp-error.js';
import { checkTimeLimit, RUNAWAY_HINT, startTimer } from '../limits.js';
import type { Limits } from './control-types.js';
import type { LuaSession } from './lua-session.js';

/** How long an interrupted search gets before it is killed. Preprocessing ignores interrupts. */
const GRACE_SECONDS = 3;

export interface Enforcer {
  /** Whether a limit has been reached. */
  reached: boolean;
  /**
   * Says whether clingo is searching or is paused at a model. It is killed only while searching.
   */
  setWorking(working: boolean): void;
  release(): void;
}

/**
 * Enforces a time limit and an abort signal. A search is interrupted, and killed only if it does
 * not stop. Parsing and grounding cannot be interrupted, so they are killed at once.
 */
export function enforceLimits(
  session: LuaSession,
  work: 'parsing' | 'grounding' | 'solving',
  { timeLimit, signal }: Limits,
): Enforcer {
  signal?.throwIfAborted();
  const timer = startTimer(checkTimeLimit(timeLimit), stop);
  let grace: NodeJS.Timeout | undefined;
  let working = true;
  const enforcer: Enforcer = {
    reached: false,
    setWorking(now) {
      working = now;
      clearTimeout(grace);
      if (working && enforcer.reached) grace = startTimer(GRACE_SECONDS, kill);
    },
    release() {
      clearTimeout(timer);
      clearTimeout(grace);
      signal?.removeEventListener('abort', stop);
      session.setInterrupt(false);
    },
  };

  function kill(): void {
    const message = `${work} reached its time limit of ${timeLimit} s`;
    const hint = work === 'grounding' ? RUNAWAY_HINT : undefined;
    void session.end(
      signal?.aborted ? signal.reason : new AspError('time-limit', message, { hint }),
    );
  }

  function stop(): void {
    if (work !== 'solving') return kill();
    enforcer.reached = true;
    session.setInterrupt(true);
    enforcer.setWorking(working);
  }

  signal?.addEventListener('abort', stop);
  return enforcer;
}
