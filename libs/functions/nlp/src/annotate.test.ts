import fc from 'fast-check';
import { annotate } from './annotate.js';

const texts = async (text) => (await annotate(text)).map((sentence) => sentence.text);
const only = async (text) => {
  const sentences = await annotate(text);
  expect(sentences).toHaveLength(1);
  return sentences[0];
};

async function entities(text, tag) {
  return (await annotate(text)).flatMap(({ tokens, nerTags }) =>
    tokens
      .map((token, i) => (nerTags[i] === tag ? token : '|'))
      .join(' ')
      .split('|')
      .map((name) => name.trim())
      .filter(Boolean),
  );
}

function isTree(heads) {
  const children = Array.from({ length: heads.length + 1 }, () => []);
  heads.forEach((head, i) => children[head].push(i + 1));
  const reached = [0];
  for (const node of reached) for (const child of children[node]) reached.push(child);
  return children[0].length === 1 && reached.length === heads.length + 1;
}

/** Checks all that must hold of any markup, and that no visible character is lost. */
function expectSound(text, sentences) {
  const visible = (part) => part.replace(/[\s\p{C}]/gu, '');
  expect(visible(sentences.flatMap(({ tokens }) => tokens).join(''))).toBe(visible(text));
  const faulty = sentences.filter(({ index, text: own, ...columns }, position) => {
    const { tokens, offsets, endOffsets, depHeads, posTags, lemmas } = columns;
    return !(
      index === position &&
      own === text.slice(offsets[0], endOffsets.at(-1)) &&
      Object.values(columns).every((column) => column.length === tokens.length) &&
      tokens.every((token, i) => token && token === text.slice(offsets[i], endOffsets[i])) &&
      [...posTags, ...lemmas].every((value) => typeof value === 'string' && value) &&
      isTree(depHeads)
    );
  });
  expect(faulty).toEqual([]);
}

describe('tokens', () => {
  test('are split as the Penn Treebank splits them', async () => {
    const { tokens } = await only("Mr. O’Neil’s well-known firm didn't pay $1,200.50 (or 5%).");
    expect(tokens.join(' ')).toBe(
      "Mr. O’Neil ’s well-known firm did n't pay $ 1,200.50 ( or 5 % ) .",
    );
  });

  test('keep addresses and emoji whole, with offsets in UTF-16 units', async () => {
    const { tokens, offsets } = await only('👩‍🔬 see https://example.com/a?b=1, a@example.com');
    expect(tokens).toEqual(['👩‍🔬', 'see', 'https://example.com/a?b=1', ',', 'a@example.com']);
    expect(offsets.slice(0, 3)).toEqual([0, 6, 10]);
  });

  test('get Penn tags and lemmas', async () => {
    const { posTags, lemmas } = await only('The children hoped that Ann was married.');
    expect(posTags.join(' ')).toBe('DT NNS VBD IN NNP VBD VBN .');
    expect(lemmas.join(' ')).toBe('the child hope that Ann be marry .');
  });
});

describe('sentences', () => {
  test.each([
    ['do not end at titles or initials', ['Dr. J. R. Smith met Mrs. Lee.', 'They talked.']],
    ['may end in an abbreviation', ['She moved to the U.S.', 'He stayed.']],
    ['keep their closing quotes', ['He said, “It is late.”', '"Why?" she asked.']],
  ])('%s', async (_, expected) => {
    expect(await texts(expected.join(' '))).toEqual(expected);
  });

  test('end at headings and paragraphs, but not where a line was wrapped', async () => {
    const wrapped = 'In the winter of that year the naturalist married Emma\r\nWedgwood';
    expect(await texts(`A Life\r\n${wrapped}\r\n\r\nTen children followed`)).toEqual([
      'A Life',
      wrapped,
      'Ten children followed',
    ]);
  });
});

describe('entities', () => {
  test.each([
    ['President Abraham Lincoln married Mary Todd.', ['Abraham Lincoln', 'Mary Todd']],
    [
      'Martin Luther King Jr. admired Ludwig van Beethoven.',
      ['Martin Luther King Jr.', 'Ludwig van Beethoven'],
    ],
    ['Frida Kahlo and Diego Rivera lived in San Francisco.', ['Frida Kahlo', 'Diego Rivera']],
    ['He came with his wife, Zhorvana.', ['Zhorvana']],
    ['Barack Obama Marries Michelle Robinson', ['Barack Obama', 'Michelle Robinson']],
    ['June Carter sang in June.', ['June Carter']],
    ['On Monday the Supreme Court and John Hopkins University wrote to France.', []],
  ])('the people in "%s" are found', async (text, people) => {
    expect(await entities(text, 'PERSON')).toEqual(people);
  });

  test('a surname is a person only where the document gives the full name', async () => {
    const later = 'The prize went to Washington.';
    expect(await entities(later, 'PERSON')).toEqual([]);
    expect(await entities(`${later} George Washington lived in Washington.`, 'PERSON')).toEqual([
      'Washington',
      'George Washington',
    ]);
  });

  test('places, organizations and quantities are found', async () => {
    const text =
      'On Jan. 5, 2015 the University of Chicago paid $4 million for 12 farms in New Zealand.';
    const tags = ['DATE', 'ORGANIZATION', 'MONEY', 'NUMBER', 'LOCATION'];
    expect(await Promise.all(tags.map((tag) => entities(text, tag)))).toEqual([
      ['Jan. 5 , 2015'],
      ['University of Chicago'],
      ['$ 4 million'],
      ['12'],
      ['New Zealand'],
    ]);
  });
});

describe('dependencies', () => {
  test.each([
    [
      'Ann was married to Tom in Paris.',
      ['nsubjpass(married,Ann)', 'nmod:to(married,Tom)', 'case(Tom,to)'],
    ],
    ['Ann is the wife of Tom.', ['nsubj(wife,Ann)', 'cop(wife,is)', 'nmod:of(wife,Tom)']],
    ["Tom's wife, Ann, sings.", ['nmod:poss(wife,Tom)', 'appos(wife,Ann)', 'nsubj(sings,wife)']],
    [
      'Tom, who was a chemist, married Ann.',
      ['acl:relcl(Tom,chemist)', 'nsubj(married,Tom)', 'dobj(married,Ann)'],
    ],
    ['"Tom and Ann left," said Eve.', ['conj:and(Tom,Ann)', 'ccomp(said,left)', 'nsubj(said,Eve)']],
  ])('link the words of "%s"', async (text, expected) => {
    const { tokens, depTypes, depHeads } = await only(text);
    const edges = tokens.map((token, i) => `${depTypes[i]}(${tokens[depHeads[i] - 1]},${token})`);
    expect(edges).toEqual(expect.arrayContaining(expected));
  });

  test('can be left out, and nothing else changes', async () => {
    const full = await only('Ann married Tom.');
    expect(await annotate(full.text, { dependencies: false })).toEqual([
      { ...full, depTypes: [], depHeads: [] },
    ]);
  });
});

describe('odd input', () => {
  test.each(['', ' \n\t', '\0\ufeff'])('%j has no sentences', async (text) => {
    expect(await annotate(text)).toEqual([]);
  });

  test('a value that is no string is refused', async () => {
    await expect(annotate(null)).rejects.toThrow('annotate takes a string, not null');
  });

  test.each([
    ['one word of a megabyte', 'a'.repeat(2 ** 20)],
    ['a long sentence', 'Ann Lee saw the man who knew Tom and '.repeat(3000)],
    ['a long row of capitals', 'Ann '.repeat(20_000)],
    ['a long wait for a verb', `${'quickly , '.repeat(20_000)}to go`],
  ])('%s is marked up soundly', async (_, text) => {
    expectSound(text, await annotate(text));
  });

  test('any text is marked up soundly', async () => {
    const word = fc.constantFrom(
      ...`Ann Lee Mr. J. van of the and but who that is was has to not n't 's married saying said quickly
        red wife in after 1839 May $ , . ; " ( ) - & University Will constructor __proto__ toString`.split(
        /\s+/,
      ),
      '\n',
    );
    const words = fc.array(word, { maxLength: 40, size: 'max' }).map((list) => list.join(' '));
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(words, words, fc.string({ unit: 'binary' }), fc.string()),
        async (text) => expectSound(text, await annotate(text)),
      ),
      { seed: 1, numRuns: 3000 },
    );
  });
});
