import { StringDecoder } from 'node:string_decoder';

// A ring buffer in shared memory, which carries bytes from clingo's thread to the host thread.
// Posting a message for each write would not do: clingo never yields to its event loop, so the
// messages could be neither batched nor throttled. A full ring makes clingo wait, and what it wrote
// can still be read after it has been killed.
const CAPACITY = 1 << 20;
const FILLED = 0;

export interface Pipe {
  readonly state: Int32Array;
  readonly ring: Uint8Array;
}

export function createPipe(): Pipe {
  return {
    state: new Int32Array(new SharedArrayBuffer(4)),
    ring: new Uint8Array(new SharedArrayBuffer(CAPACITY)),
  };
}

/**
 * Returns a function that writes to the pipe. When the pipe is full it calls `onFull`, which must
 * get the reader to run, and blocks until there is room.
 */
export function pipeWriter({ state, ring }: Pipe, onFull: () => void): (bytes: Uint8Array) => void {
  let end = 0;
  return (bytes) => {
    for (let done = 0; done < bytes.length;) {
      const free = CAPACITY - Atomics.load(state, FILLED);
      const count = Math.min(free, CAPACITY - end, bytes.length - done);
      ring.set(bytes.subarray(done, (done += count)), end);
      end = (end + count) % CAPACITY;
      Atomics.add(state, FILLED, count);
      if (free === 0) {
        onFull();
        Atomics.wait(state, FILLED, CAPACITY);
      }
    }
  };
}

/** Returns a function that reads the text written since its last call. */
export function pipeReader({ state, ring }: Pipe): () => string {
  const decoder = new StringDecoder();
  const bytes = Buffer.from(ring.buffer);
  let start = 0;
  return () => {
    const count = Atomics.load(state, FILLED);
    if (count === 0) return '';
    let text = decoder.write(bytes.subarray(start, start + count));
    if (start + count > CAPACITY)
      text += decoder.write(bytes.subarray(0, start + count - CAPACITY));
    start = (start + count) % CAPACITY;
    Atomics.sub(state, FILLED, count);
    Atomics.notify(state, FILLED);
    return text;
  };
}
