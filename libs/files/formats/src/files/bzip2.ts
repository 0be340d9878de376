import type { Bzip2 } from 'libbzip2-wasm';

const STREAM_BYTES = 900_000;
const MOST_ENCODER_BYTES = 32 << 20;

/** Reads every stream of a bzip2 file. */
export async function* decompressBzip2(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const decoder = (await import('unbzip2-stream')).default();
  const blocks: Buffer[] = [];
  let failure: Error | undefined;
  // The decoder works inside `write` and `end`, and has no backpressure.
  decoder.on('data', (block: Buffer) => blocks.push(block));
  decoder.on('error', (error: Error) => (failure ??= error));
  for await (const chunk of bytes) {
    decoder.write(chunk);
    if (failure) throw failure;
    yield* blocks.splice(0);
  }
  decoder.end();
  if (failure) throw failure;
  yield* blocks;
}

async function loadEncoder(): Promise<[Bzip2]> {
  const { default: load } = await import('libbzip2-wasm');
  const events = ['uncaughtException', 'unhandledRejection'];
  const emitter: NodeJS.EventEmitter = process;
  const ours = events.flatMap((event) => emitter.listeners(event));
  const module = load();
  // Loading it adds its own handlers for uncaught errors to the process. Remove them.
  for (const event of events) {
    const theirs = emitter.listeners(event).filter((listener) => !ours.includes(listener));
    for (const listener of theirs) emitter.off(event, listener as () => void);
  }
  // The module has a `then` that gives the module again, so resolving to it would loop for ever.
  return new Promise((resolve) => module.then((ready) => resolve([ready])));
}

/** Writes one stream for each block, as pbzip2 does, so that memory stays flat. */
export async function* compressBzip2(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let encoder: Bzip2 | undefined;
  const compress = async (block: Buffer): Promise<Buffer> => {
    encoder ??= (await loadEncoder())[0];
    const result = encoder.compressBZ2(block, 9, 30);
    if (result.error) throw new Error(`bzip2 failed: ${result.errorMsg}`);
    const { output } = result;
    const compressed = Buffer.from(output);
    result.delete();
    // Each call leaks a block in spite of `delete`. Only a new instance frees that memory.
    if (output.buffer.byteLength > MOST_ENCODER_BYTES) encoder = undefined;
    return compressed;
  };
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of bytes) {
    if (heldBytes >= STREAM_BYTES) {
      yield await compress(Buffer.concat(held));
      [held, heldBytes] = [[], 0];
    }
    held.push(chunk);
    heldBytes += chunk.length;
  }
  yield await compress(Buffer.concat(held));
}
