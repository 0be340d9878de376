import { TextDecoder } from 'node:util';
import { ENCODING_SAMPLE_BYTES, encodingOf } from '#base/diagnostics';
import { ReadError, type Advice } from '../advice.js';
import { peek, prepend } from './peek.js';

export const ENCODING_ADVICE: Advice = {
  parts: [
    "name the file's encoding: ",
    { key: 'encoding', values: ['windows-1252', 'windows-1251', 'gbk', 'shift_jis'] },
  ],
  withoutSettings: 'save the file as UTF-8',
};

function decoderFor(encoding: string, name: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch (cause) {
    throw new ReadError(`${name}: cannot read the encoding ${encoding}`, {
      hint: { ...ENCODING_ADVICE, parts: ['save it as UTF-8, or ', ...ENCODING_ADVICE.parts] },
      cause,
    });
  }
}

/**
 * Converts text to UTF-8 with no byte-order mark. If there is a mark, it overrides the `named`
 * encoding. Text that is UTF-8 already is not validated here.
 */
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
      throw new ReadError(`${name} is not valid ${decoder.encoding}`, {
        hint: ENCODING_ADVICE,
        cause,
      });
    }
  };
  for await (const chunk of text) yield decode(chunk);
  yield decode();
}
