import { compiled, expectMarked } from '../testing/marked-source.js';

const FACTS = 'c(id int). says?(id int). topic?(@key id int, label text).';
const rolesOf = (text) =>
  compiled(`${FACTS} ${text}`).inferenceRules.map(({ name, role }) => `${name} ${role}`);

test('each relation of votes has its own rule, and they share a base rate', () => {
  const text = `@votes("says") a(id int, vote int, rule text). @votes("SAYS") b(id int, vote bool).`;
  expect(rolesOf(text).sort()).toEqual([
    'a.votes votes',
    'b.votes votes',
    'says.base_rate base-rate',
  ]);
});

test('votes on categories also have a rule for what each says of the other categories', () => {
  const text = '@votes("topic") v(id int, label text, vote float, rule text).';
  expect(rolesOf(text)).toContain('v.confusion confusion');
});

test("a fact's columns are found by `@references`, and the others by their usual names", () => {
  const text = `@votes("says") v(rule_id text, @references("says") item bigint, is_true boolean).`;
  expect(compiled(`${FACTS} ${text}`).inferenceRules[0].votes).toEqual({
    relation: 'v',
    fact: [{ from: 'item', to: 'id' }],
    vote: { name: 'is_true', isBoolean: true },
    voter: 'rule_id',
  });
});

test.each([
  ['«@votes» v(id int, vote int).', 'write `@votes("says")`'],
  ['@votes(«"sais"») v(id int, vote int).', 'did you mean `says`?'],
  ['@votes(«"c"») v(id int, vote int).', 'no relation of random variables'],
  ['«@votes("says")» v?(id int, vote int).', 'cannot mark a relation of random variables'],
  ['«@votes("says")» v(item int, vote int).', 'needs the column `id` of says'],
  ['«@votes("topic")» v(id int, vote int).', 'needs the column `label` of topic'],
  ['«@votes("says")» v(id int, vote text).', 'a number or a Boolean named `vote`'],
  ['«@votes("says")» v(id text, vote int).', 'give them the same types: id int'],
  ['«@votes("says")» v(id int, vote int). v(x, 1) :- c(x). v(x, -1) :- c(x).', '`rule text`'],
])('`%s` is refused', (text, words) => {
  expectMarked(`${FACTS} ${text}`, [['bad-votes', words]]);
});

test('a column that may name the voters is not passed over in silence', () => {
  expectMarked(`${FACTS} «@votes("says")» v(id int, vote int, who text).`, [
    ['one-voter', '`who`'],
  ]);
});

test('votes cannot read the results of inference', () => {
  const text = '@votes("says") v(id int, vote int). v(x, 1) :- «says_inference»(x, _, _, _, _).';
  expectMarked(`${FACTS} ${text}`, [['cycle', 'the results of inference']]);
});
