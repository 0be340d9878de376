import { pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import type { Reply } from './messages.js';

/** The loop of a `FunctionPool`'s thread: calls the file's default export on each message. */
export async function serveCalls(file: string, port: MessagePort): Promise<void> {
  const module = (await import(pathToFileURL(file).href)) as { default(input: unknown): unknown };
  const reply = (message: Reply): void => port.postMessage(message);
  async function answer(input: unknown): Promise<void> {
    try {
      reply({ output: await module.default(input) });
    } catch (error) {
      // An output that cannot be cloned throws a DOMException, which would be cloned as `{}`.
      reply({ error: error instanceof DOMException ? new Error(error.message) : error });
    }
  }
  port.on('message', (input) => void answer(input));
}
