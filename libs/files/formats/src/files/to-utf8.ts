import { TextDecoder } from 'node:util';
import { ENCODING_SAMPLE_BYTES, encodingOf, UserError } from '#base/diagnostics';
import { peek, prepend } from './peek.js';

function decoderFor(encoding: string, name: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch (cause) {
    throw new UserError(`${name}: cannot read the encoding ${encoding}`, {
      hint: 'save it as UTF-8, or give --encoding a name such as windows-1252 or shift_jis',
      cause,
    });
  }
}

/** Text as UTF-8 with no byte-order mark. A mark outranks `named`. UTF-8 passes unchecked. */
export async function* toUtf8(
  bytes: AsyncIterable<Buffer>,
  name: string,
  named?: string,
  leastSample = ENCODING_SAMPLE_BYTES,
): AsyncGenerator<Buffer> {
  const { head, rest } = await peek(bytes, leastSample);
  const { encoding, markBytes } = encodingOf(head);
  const decoder = decoderFor(markBytes > 0 ? encoding : (named ?? encoding), name);
  const text = prepend(head.subarray(markBytes), rest);
  if (decoder.encoding === 'utf-8') return void (yield* text);
  const decode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch (cause) {
      throw new UserError(`${name} is not valid ${decoder.encoding}`, {
        hint: "name the file's encoding with --encoding",
        cause,
      });
    }
  };
  for await (const chunk of text) yield decode(chunk);
  yield decode();
}
