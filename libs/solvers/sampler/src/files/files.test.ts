import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { binaryToText, runGibbs, textToBinary, type Conversion } from '../index.js';
import { largestGap, trueMarginals, type Model } from '../testing/model.js';
import { NumberText } from './write-lines.js';

const folder = mkdtempSync(join(tmpdir(), 'graph-files-'));
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name: string) => join(folder, name);
const read = (name: string) => readFileSync(path(name), 'utf8');
const tsv = (...lines: string[]) => lines.map((line) => `${line.replaceAll(' ', '\t')}\n`).join('');

async function convert(kind: Conversion['kind'], name: string, text: string, shape = '') {
  writeFileSync(path('text'), text);
  await textToBinary({
    kind,
    input: path('text'),
    output: path(name),
    countOutput: path('count'),
    shape: shape ? shape.split(' ') : [],
  });
  return readFileSync(path(name));
}

const TEXT = {
  weights: tsv('0 1 0.5', '1 1 -1.25', '2 0 2'),
  variables: tsv('0 0 0 0 2', '1 0 0 1 3', '2 1 9007199254740991 1 2', '3 2 1 0 2'),
  domains: tsv('1 3 {70,0,5} {0,0.25,0}', '2 2 {4,9007199254740991} {0,0}'),
  implications: tsv('3 0 0 1'),
  pairs: tsv('1 2 5 9007199254740991 1 0.1', '0 1 1 70 2 1'),
};
const MODEL: Model = {
  weights: [{ value: 0.5 }, { value: -1.25 }, { value: 2 }],
  variables: [
    { role: 'query' },
    { role: 'query', categories: 3 },
    { role: 'evidence', categories: 2, value: 1 },
    { role: 'observation', value: 1 },
  ],
  // prettier-ignore
  factors: [
    { fn: 'imply', weight: 0, atoms: [[3, 1], [0, 0]] },
    { fn: 'and-categorical', weight: 1, feature: 0.1, atoms: [[1, 2], [2, 1]] },
    { fn: 'and-categorical', weight: 2, atoms: [[0, 1], [1, 0]] },
  ],
};
const FLAGS = '-m meta -w weights -v variables --domains domains -f implications -f pairs -o out'
  .split(' ')
  .map((word) => (word.startsWith('-') ? word : path(word)));

beforeEach(async () => {
  writeFileSync(path('meta'), '3,4,3,6,whatever follows');
  await convert(
    'weight',
    'weights',
    TEXT.weights
      .split(/(?<=\n)/)
      .reverse()
      .join(''),
  );
  await convert('variable', 'variables', TEXT.variables);
  await convert('domain', 'domains', TEXT.domains);
  await convert('factor', 'implications', TEXT.implications, '0 2 1 0');
  await convert('factor', 'pairs', TEXT.pairs, '12 2 1 1');
});

test('a factor is written in big-endian order, and its edges are counted', async () => {
  const bytes = await convert('factor', 'one', '258\t3\t4\t-2\r\n\n', '13 2 1 0');
  const words = ['2', '102', '1', '3', '0', '4', 'c000000000000000'];
  expect(bytes.toString('hex')).toBe(`000d${words.map((word) => word.padStart(16, '0')).join('')}`);
  expect(read('count')).toBe('2\n');
});

test('text comes back from its binary form, compressed or not', async () => {
  writeFileSync(path('weights.gz'), gzipSync(readFileSync(path('weights'))));
  await binaryToText(FLAGS.with(3, path('weights.gz')));
  expect(read('out/weights.tsv')).toBe(TEXT.weights);
  expect(read('out/variables.tsv')).toBe(TEXT.variables);
  expect(read('out/domains.tsv')).toBe(TEXT.domains);
  expect(read('out/factors.tsv')).toBe(TEXT.implications + TEXT.pairs);
  expect(read('out/graph.meta')).toMatch(/^3,4,3,6,/);
});

test('records survive the edges of chunks, and a domain longer than a chunk', async () => {
  const values = Array.from({ length: 40_000 }, (_, i) => 3 * i);
  const domain = tsv(`1 40000 {${values.join()}} {${values.map(() => 0).join()}}`);
  const pairs = tsv(...values.map((value) => `1 2 ${value} 1 2 ${value < 999 ? 1 : value / 8}`));
  writeFileSync(path('meta'), '3,4,40001,80002');
  await convert(
    'variable',
    'variables',
    tsv('0 0 0 0 2', '1 0 0 1 40000', '2 0 0 1 2', '3 0 0 0 2'),
  );
  await convert('domain', 'domains', domain);
  await convert('factor', 'pairs', pairs, '12 2');
  await binaryToText(FLAGS);
  expect(read('out/domains.tsv').startsWith(domain)).toBe(true);
  expect(read('out/factors.tsv') === TEXT.implications + pairs).toBe(true);
});

test("gibbs writes each query variable's probabilities under its own values", async () => {
  const notes: string[] = [];
  await runGibbs([...FLAGS, '-l', '0', '--alpha', '1'], (line) => notes.push(line));
  const rows = read('out/inference_result.out.text')
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  expect(rows.map(([v, value]) => `${v}=${value}`)).toEqual(['0=1', '1=70', '1=0', '1=5']);
  expect(
    largestGap(
      rows.map(([, , p]) => +p),
      trueMarginals(MODEL).slice(0, 4),
    ),
  ).toBeLessThan(1e-6);
  expect(read('out/inference_result.out.weights.text')).toBe('0 0.5\n1 -1.25\n2 2\n');
  expect(notes.join('\n')).toMatch(/--alpha has no effect[^]*read 4 variables[^]*all exact/);
});

test('gibbs reports its loss, and under -q only that the chains disagree', async () => {
  const notes: string[] = [];
  await convert('factor', 'pairs', tsv('1 2 5 4 1 1', '0 1 1 70 2 1'), '12 2');
  await runGibbs(FLAGS, (line) => notes.push(line));
  expect(notes).toContainEqual(expect.stringMatching(/^learned: loss 0\.\d+ a label/));

  const ring = Array.from({ length: 50 }, (_, v) => v);
  writeFileSync(path('meta'), '3,50,50,100');
  await convert('variable', 'variables', tsv(...ring.map((v) => `${v} 0 0 0 2`)));
  await convert('factor', 'ring', tsv(...ring.map((v) => `${v} ${v ^ 1} 2 20`)), '3 2 1 1');
  notes.length = 0;
  const flags = [
    ...FLAGS.slice(0, 6),
    '-f',
    path('ring'),
    '-o',
    path('out'),
    '--force_gibbs',
    '-q',
  ];
  await runGibbs(flags, (line) => notes.push(line));
  expect(notes).toEqual([expect.stringMatching(/^warning: the Gibbs chains disagree/)]);
});

describe('a damaged graph is refused', () => {
  const put = (offset: number, hex: string) => (bytes: Buffer) =>
    void bytes.write(hex, offset, 'hex');
  test.each([
    [
      'weights',
      (b) => b.subarray(0, 40),
      'weights: at byte 34: the file ends 6 bytes into a weight',
    ],
    ['weights', (b) => b.subarray(0, 34), 'counts 3 weights, but there are 2 in'],
    ['weights', put(24, '02'), 'weights: at byte 17: weight 2 comes twice'],
    ['weights', put(20, '01'), 'at byte 17: there is no weight 4294967297'],
    ['weights', put(26, '7ff8'), 'at byte 17: weight 1 is NaN'],
    ['variables', put(35, '07'), 'variables: at byte 27: variable 1 has the role 7'],
    ['variables', put(97, '02'), 'variables: at byte 81: variable 3 has the label 2'],
    ['variables', put(53, '00'), 'at byte 27: variable 1 has 0 values'],
    ['domains', put(15, '04'), 'domains: at byte 0: variable 1 has 3 values, but its domain has 4'],
    ['domains', put(71, '00'), 'domains: at byte 64: variable 0 is Boolean'],
    ['domains', put(39, '05'), 'the domain of variable 1 repeats a value'],
    ['domains', put(24, '40'), 'variable 1 has the truthiness 2'],
    ['pairs', (b) => b.subarray(0, -1), 'pairs: at byte 58: the file ends 57 bytes into a factor'],
    ['pairs', put(59, '05'), 'pairs: at byte 58: there is no factor function 5'],
    ['pairs', put(60, 'ff'), 'at byte 58: the meta file counts only 6 edges'],
    ['pairs', put(17, '09'), 'at byte 0: there is no variable 9'],
    ['pairs', put(25, '06'), 'at byte 0: variable 1 has no value 6'],
    ['pairs', put(49, '03'), 'at byte 0: there is no weight 3'],
    ['pairs', put(50, '7ff0000000000000'), 'at byte 0: a feature value is infinite'],
    ['pairs', (b) => Buffer.concat([b, b]), 'at byte 116: the meta file counts only 3 factors'],
    ['pairs', () => TEXT.pairs, 'pairs: at byte 0: there is no factor function'],
    ['meta', () => '3,4,3,7', 'counts 7 edges, but there are 6'],
    ['meta', () => '3 4 3 6', 'meta: this is not a meta file'],
  ])('%s, %#', async (name, damage, message) => {
    const bytes = readFileSync(path(name));
    writeFileSync(path(name), damage(bytes) ?? bytes);
    await expect(binaryToText(FLAGS)).rejects.toThrow(message);
  });

  test('as is one with a missing file', async () => {
    await expect(binaryToText(FLAGS.with(3, 'nowhere'))).rejects.toThrow('cannot read nowhere');
    await expect(binaryToText([])).rejects.toThrow('no factor graph is named');
  });
});

test.each([
  ['weight', '0\t0\t1\n1\t0\n', '', 'text:2: the line has 2 fields, not 3'],
  ['weight', '0\t0\tNaN\n', '', 'text:1: a weight must be a finite number'],
  ['variable', '-1\t0\t0\t0\t2\n', '', 'text:1: an id must be a whole number'],
  ['domain', '0\t3\t{1,2}\t{0,0}\n', '', 'is not a list of 3 numbers'],
  ['factor', '0\t1\t0\t1\n', '0 2 1', 'a value for each variable'],
] as const)(
  'bad %s text is refused, and the old output stays',
  async (kind, text, shape, message) => {
    const before = read('weights');
    await expect(convert(kind, 'weights', text, shape)).rejects.toThrow(message);
    expect(read('weights')).toBe(before);
  },
);

test('probabilities are written to six significant digits', () => {
  const numbers = fc.oneof(
    fc.nat(1e9).map((n) => n / 1e9),
    fc.double({ min: 1e-300, max: 1, noNaN: true }),
    fc.constantFrom(0, 1, 0.001, 0.09999999, 0.9999989, 0.9999999),
  );
  const property = fc.property(numbers, (number) => {
    const text = new NumberText().probability(number, '').take().toString();
    expect(Math.abs(Number(text) - number)).toBeLessThanOrEqual(5.001e-6 * number);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
