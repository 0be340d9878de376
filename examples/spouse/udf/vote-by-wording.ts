import { extractor } from 'deepdive-ts/udf';

// Each pattern is tried on the sentence's outline, in which the pair are A and B.
const FOR: Record<string, RegExp> = {
  'A and his wife B': / A (, )?(and|with) (THEIR )?SPOUSE (, )?(THING )?B /,
  'A, … with his wife B':
    / A (?!'s)((?!PERSON|KIN|ASSOCIATE|PRONOUN)\S+ )+(and|with|by) THEIR SPOUSE (, )?(THING )?B (?!VERB)/,
  "A's wife B": / A ('s|, whose) SPOUSE (, )?(THING )?B /,
  'A, wife of B': / A (, )?(who )?(BE )?(THING )?SPOUSE (of|to) (THING )?B /,
  'A married B': / A (, )?(who )?(BE )?MARRY (to |from )?(THEIR SPOUSE (, )?)?(THING )?B /,
  'A and B married': / A and B (, )?(who )?(BE )?(MARRY|VERB THING MARRIAGE)(?! (THING )?PERSON)/,
  'the marriage of A and B': /MARRIAGE of (THING )?A (and|to) (THING )?B /,
  "A's marriage to B": / A 's (THING )?MARRIAGE (to|from) (THING )?B /,
};

const AGAINST: Record<string, RegExp> = {
  'no word of marriage': /^(?!.*(SPOUSE|MARR))/,
  'someone between': / A .*PERSON.* B /,
  'B is a relative or an associate': /(KIN|ASSOCIATE) (, |of )?(THING )?B /,
  "someone else's relative": / B 's (THING )?(SPOUSE|KIN|ASSOCIATE)/,
  'A is the spouse of someone else': /SPOUSE (, )?A (?!.*MARR)/,
  'a list': / A (, |or |; )B /,
  'nothing links them': /(?<!MARRIAGE of (THING )?)A (?!and B )((?!SPOUSE|MARR)\S+ )*B /,
  'only side by side': /^(?!.*MARRIAGE of).* A and B (?!(\S+ ){0,4}MARR)/,
  'the spouse is someone else': / A .*SPOUSE (, )?(and|VERB|BE|LINK|with|to|for|MARK)( .*)? B /,
  'not married yet': / A .*UNSURE (\S+ ){0,2}MARRY .*B | A and B (BE )?UNSURE/,
  "a relative's marriage": / A .*(KIN|ASSOCIATE) .*(SPOUSE|MARRY) .*B /,
};

export default extractor(
  {
    input: { pairId: 'text', before: 'text', between: 'text', after: 'text' },
    output: { pairId: 'text', vote: 'int', rule: 'text' },
  },
  function* ({ pairId, before, between, after }) {
    const sentence = ` ${[before, 'A', between, 'B', after].filter(Boolean).join(' ')} `;
    const matching = (rules: Record<string, RegExp>): string[] =>
      Object.keys(rules).filter((rule) => rules[rule].test(sentence));
    for (const rule of matching(FOR)) yield { pairId, vote: 1, rule };
    for (const rule of matching(AGAINST)) yield { pairId, vote: -1, rule };
  },
);
