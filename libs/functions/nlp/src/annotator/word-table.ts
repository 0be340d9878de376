// A hash table from words to JSON values that is searched in its bytes, without parsing them first.
//
// Its bytes are three arrays:
//   uint32  the number of buckets, then where each bucket starts in the next array, then its end
//   uint16  each entry's length, the index of its value, and its characters
//   JSON    the distinct values

const WORDS_IN_BUCKET = 2;

/** Hashes a word with FNV-1a. */
function bucketOf(word: string, count: number): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < word.length; i++) hash = Math.imul(hash ^ word.charCodeAt(i), 0x01000193);
  return (hash >>> 2) % count;
}

export function packWordTable(table: ReadonlyMap<string, unknown>): Buffer {
  const count = Math.ceil(table.size / WORDS_IN_BUCKET) + 1;
  const buckets = Array.from({ length: count }, (): number[] => []);
  const valueIndexes = new Map<string, number>();
  for (const [word, value] of table) {
    const json = JSON.stringify(value);
    if (!valueIndexes.has(json)) valueIndexes.set(json, valueIndexes.size);
    if (Math.max(valueIndexes.size, word.length) > 0xffff)
      throw new RangeError('too large a word table');
    const characters = word.split('').map((character) => character.charCodeAt(0));
    buckets[bucketOf(word, count)].push(word.length, valueIndexes.get(json)!, ...characters);
  }
  let end = 0;
  return Buffer.concat([
    Buffer.from(
      Uint32Array.from([count, 0, ...buckets.map((each) => (end += each.length))]).buffer,
    ),
    Buffer.from(Uint16Array.from(buckets.flat()).buffer),
    Buffer.from(`[${[...valueIndexes.keys()].join()}]`),
  ]);
}

export type WordTable<Value> = (word: string) => Value | undefined;

export function openWordTable<Value>(bytes: Buffer): WordTable<Value> {
  const { buffer, byteOffset } = bytes;
  const [count] = new Uint32Array(buffer, byteOffset, 1);
  const starts = new Uint32Array(buffer, byteOffset + 4, count + 1);
  const entries = new Uint16Array(buffer, starts.byteOffset + starts.byteLength, starts[count]);
  const json = bytes.toString('utf8', 4 + starts.byteLength + entries.byteLength);
  const values = JSON.parse(json) as Value[];
  return (word) => {
    const bucket = bucketOf(word, count);
    for (let at = starts[bucket]; at < starts[bucket + 1]; at += 2 + entries[at]) {
      if (entries[at] !== word.length) continue;
      let same = 0;
      while (same < word.length && entries[at + 2 + same] === word.charCodeAt(same)) same++;
      if (same === word.length) return values[entries[at + 1]];
    }
    return undefined;
  };
}
