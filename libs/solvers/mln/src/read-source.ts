import { buffer } from 'node:stream/consumers';
import { decodeSource, type SourceFile } from '#base/diagnostics';
import { readBytes } from '#files/formats';

/** Reads a program, evidence or query file, handling compression and text encodings. */
export async function readSource(path: string): Promise<SourceFile> {
  return { name: path, text: decodeSource(await buffer(readBytes(path)), path) };
}
