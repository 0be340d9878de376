/**
 * Wraps a generator so that its consumer can stop at any time. An async generator delays `return()`
 * until its pending `next()` settles, which never happens while a process prints nothing. Here
 * `return()` first aborts the controller that the generator was given.
 */
export function interruptible(
  signal: AbortSignal,
  generate: (stop: AbortController) => AsyncGenerator<Buffer, void>,
): AsyncIterable<Buffer> {
  async function* linked(stop: AbortController): AsyncGenerator<Buffer, void> {
    signal.throwIfAborted();
    const abort = (): void => stop.abort(signal.reason);
    signal.addEventListener('abort', abort);
    try {
      yield* generate(stop);
    } catch (error) {
      if (error !== CONSUMER_LEFT) throw error;
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }
  return {
    [Symbol.asyncIterator]() {
      const stop = new AbortController();
      const chunks = linked(stop);
      return {
        next: () => chunks.next(),
        return() {
          stop.abort(CONSUMER_LEFT);
          return chunks.return();
        },
      };
    },
  };
}

const CONSUMER_LEFT = new Error('The output is no longer wanted.');
