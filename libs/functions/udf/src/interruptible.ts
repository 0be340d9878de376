/**
 * A generator's output, for a consumer that may leave at any time. A bare generator puts off
 * `return` until its pending `next` settles, which a silent process never lets happen; here
 * leaving aborts the signal that the generator was given.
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
