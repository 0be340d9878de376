import fc from 'fast-check';
import { ByteWriter } from '../byte-writer.js';
import { escapeField } from '../copy-text.js';
import { ArrayBuilder } from './arrays.js';
import { parseColumnType } from './column-type.js';
import { listFromJson, listToJson } from './text-lists.js';

const PIECES = ['a', 'é', 'NULL', 'null', ' ', ',', '"', '\\', '{', '}', ']', '\n', '\x01', '/'];
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 3 }).map((each) => each.join(''));
const lists = fc.array(fc.option(texts, { freq: 20 }), { maxLength: 4 });

function written(write, bytes) {
  const out = new ByteWriter();
  // What follows a field is not part of it.
  const taken = write(Buffer.concat([bytes, Buffer.from('"]}')]), 0, bytes.length, out);
  return taken === false ? out.length : out.toString();
}

test('a list that is taken in one loop comes out as it would the long way, and half of one is left', () => {
  const builder = new ArrayBuilder(parseColumnType('text[]'), { isPlain: () => true });
  let taken = 0;
  const property = fc.property(lists, fc.nat(), (list, cut) => {
    const json = Buffer.from(JSON.stringify(list));
    const literal = builder.build(json, 0, json.length).take();
    const copied = written(listFromJson, json);
    expect([0, written(escapeField, literal)]).toContain(copied);
    expect([0, json.toString()]).toContain(written(listToJson, literal));
    expect(written(listFromJson, json.subarray(0, cut % json.length))).toBe(0);
    if (copied !== 0) taken++;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  expect(taken).toBeGreaterThan(500);
});
