/** At least the first `length` bytes, if there are as many, and the chunks that follow them. */
export async function peek(
  bytes: AsyncIterable<Buffer>,
  length: number,
): Promise<{ head: Buffer; rest: AsyncIterable<Buffer>; complete: boolean }> {
  const iterator = bytes[Symbol.asyncIterator]();
  const chunks: Buffer[] = [];
  let complete = false;
  for (let size = 0; size < length && !complete;) {
    const next = await iterator.next();
    if (next.done) complete = true;
    else size += chunks[chunks.push(next.value) - 1].length;
  }
  return {
    head: Buffer.concat(chunks),
    rest: { [Symbol.asyncIterator]: () => iterator },
    complete,
  };
}

export async function* prepend(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    if (head.length > 0) yield head;
    yield* rest;
  } finally {
    // A reader that stops at the head must still close the file, or end the script.
    await rest[Symbol.asyncIterator]().return?.();
  }
}
