import { StringDecoder } from 'node:string_decoder';

// A ring of bytes in shared memory, from clingo's thread to its host. clingo never yields to an
// event loop, so a message for each write could be neither batched nor held back; a full ring
// makes it wait, and what it wrote can be read after it has been killed.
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

/** `onFull` must get the pipe read. */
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

/** Gives the text that was written since it was last called. */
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
