import { AspError } from '../asp-error.js';
import { checkTimeLimit, RUNAWAY_HINT, startTimer } from '../limits.js';
import type { Limits } from './control-types.js';
import type { Conversation } from './conversation.js';

/** How long a search may take to notice that it should end. Preprocessing never does. */
const GRACE_SECONDS = 3;

export interface Enforcer {
  /** Whether a limit has been reached. */
  reached: boolean;
  /** Marks whether clingo is at work, rather than waiting for a model's reader. */
  setWorking(working: boolean): void;
  release(): void;
}

/** A search is asked to stop, and killed if it does not. All other work can only be killed. */
export function enforceLimits(
  conversation: Conversation,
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
      conversation.setInterrupt(false);
    },
  };

  function kill(): void {
    const message = `${work} reached its time limit of ${timeLimit} s`;
    const hint = work === 'grounding' ? RUNAWAY_HINT : undefined;
    void conversation.end(
      signal?.aborted ? signal.reason : new AspError('time-limit', message, { hint }),
    );
  }

  function stop(): void {
    if (work !== 'solving') return kill();
    enforcer.reached = true;
    conversation.setInterrupt(true);
    enforcer.setWorking(working);
  }

  signal?.addEventListener('abort', stop);
  return enforcer;
}
