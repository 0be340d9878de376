import { decodeProgram } from './decode-program.js';

const TEXT = '% café\np("é").\n';

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR alone', Buffer.from(TEXT.replaceAll('\n', '\r'))],
])('a program with %s reads the same', (_, bytes) => {
  expect(decodeProgram(bytes, 'a.lp').toString()).toBe(TEXT);
});

test('a program in an unknown encoding is refused, by line', () => {
  const latin = Buffer.from('a.\np("é").', 'latin1');
  expect(() => decodeProgram(latin, 'a.lp')).toThrow('a.lp:2: this line is not UTF-8');
  expect(() => decodeProgram(Buffer.from('a. b. c.\0'), 'a.lp')).toThrow(/a.lp:1: .* NUL/);
});
