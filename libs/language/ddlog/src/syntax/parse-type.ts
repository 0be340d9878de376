import { foldName } from '../names.js';
import type { Name } from './syntax-tree.js';
import type { TokenStream } from './token-stream.js';

const SECOND_WORDS = new Map([
  ['double', 'precision'],
  ['character', 'varying'],
  ['char', 'varying'],
  ['bit', 'varying'],
]);

/** A PostgreSQL type: `int`, `text[]`, `numeric(10, 2)`, `timestamp with time zone`. */
export function parseType(input: TokenStream): Name {
  const first = input.name('a type', 'write a PostgreSQL type, such as `text`, `int` or `text[]`');
  let text = foldName(first.text);
  const second = SECOND_WORDS.get(text);
  if (second && input.acceptAnyCase(second)) text += ` ${second}`;
  if (input.at('(')) {
    const sizes = input.parenthesized('sizes', () =>
      parseCount(input, 'write it as `varchar(20)`'),
    );
    text += `(${sizes.join(',')})`;
  }
  const zone = [0, 1, 2].map((ahead) => input.word(ahead).toLowerCase()).join(' ');
  if (/^with(out)? time zone$/.test(zone)) {
    text += ` ${zone}`;
    input.position += 3;
  }
  while (input.at('[') && input.at(']', 1)) {
    text += '[]';
    input.position += 2;
  }
  return { text, range: input.since(first) };
}

export function parseCount(input: TokenStream, hint: string): string {
  const { kind, text } = input.peek();
  if (kind !== 'number' || !/^\d{1,18}$/.test(text)) input.unexpected('a whole number', hint);
  return input.next().text;
}
