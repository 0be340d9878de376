// Serialises what shards store. The bytes are the length of a header, the header, and the typed
// arrays, each starting at a multiple of 8. The header is the value as JSON, in which each typed
// array is replaced by its type and offset.
import { UserError } from '#base/diagnostics';
import type { NumberArray } from '#base/threads';

/** Raise it when anything that shards store changes its meaning. */
export const SHARD_FORMAT = 1;

const TYPES = { Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array };

interface Place {
  readonly $array: keyof typeof TYPES;
  readonly at: number;
  readonly length: number;
}

const padding = (bytes: number): Uint8Array => new Uint8Array(-bytes & 7);

/** A value's bytes, in pieces. The arrays are not copied: the pieces are views of them. */
export function pack(value: object): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  let at = 0;
  const json = JSON.stringify({ format: SHARD_FORMAT, value }, (_, item: unknown) => {
    if (!ArrayBuffer.isView(item)) return item;
    const { buffer, byteOffset, byteLength, length } = item as NumberArray;
    const place = { $array: item.constructor.name, at, length };
    pieces.push(new Uint8Array(buffer, byteOffset, byteLength), padding(byteLength));
    at += byteLength + pieces.at(-1)!.length;
    return place;
  });
  const header = Buffer.from(json);
  const length = Buffer.alloc(8);
  length.writeUInt32LE(header.length);
  return [length, header, padding(header.length), ...pieces];
}

/** The inverse of `pack`. The value's arrays are views of `buffer`. */
export function unpack<Value>(buffer: SharedArrayBuffer): Value {
  const length = Buffer.from(buffer, 0, 8).readUInt32LE();
  const start = 8 + length + padding(length).length;
  const json = Buffer.from(buffer, 8, length).toString();
  if ((JSON.parse(json) as { format: number }).format !== SHARD_FORMAT) {
    throw new UserError('a shard was stored by another version of deepdive', {
      hint: 'run the same version on every inference worker',
    });
  }
  const revive = (_: string, item: Place | null): unknown =>
    item?.$array ? new TYPES[item.$array](buffer as never, start + item.at, item.length) : item;
  return (JSON.parse(json, revive) as { value: Value }).value;
}
