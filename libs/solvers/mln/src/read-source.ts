import { buffer } from 'node:stream/consumers';
import { decodeSource, type SourceFile } from '#base/diagnostics';
import { readBytes } from '#files/formats';

/** A program, evidence or query file, however it was compressed or saved. */
export async function readSource(path: string): Promise<SourceFile> {
  return { name: path, text: decodeSource(await buffer(readBytes(path)), path) };
}
