import { extractor } from 'deepdive-ts/udf';

// Each pattern is tried on the sentence's outline, in which the pair are A and B. SAME is one of
// them named again, and PERSON is someone else. `((?!X)\S+ )*` stands for any words but X.
type Patterns = Record<string, RegExp>;

const MARRIED: Patterns = {
  'A and his wife B':
    / A (, )?('s |whose |and |with )?(THEIR )?SPOUSE (, |\( |MARK |BE )?(VERB )?B /,
  'A … his wife B':
    /(?<!CHILD( ,)?) A (?!'s (KIN|CHILD))((?!PERSON|SPOUSE)\S+ )*SPOUSE (, |\( |MARK |: |BE )?(VERB )?B /,
  'A, wife of B': / A (, |\( )?(who )?(BE )?(THING )?SPOUSE (of|to) (\S+ )?B | A , B 's SPOUSE /,
  'A married B':
    / A ((?!PERSON|UNSURE|KIN|CHILD)\S+ )*(MARRY (to |from )?|MARRIAGE (to|from|with) )((THEIR|SPOUSE|PARTNER|THING|VERB|,) ){0,3}B /,
  'A and B married': / A and B ((?!PERSON|UNSURE)\S+ ){0,12}MARR(?!\S+ (of |to )?PERSON)/,
  'the marriage of A and B': /(MARRIAGE|MARRY|SPOUSE and SPOUSE) (of |COUPLE |: )?A (and|to) B /,
};

const FOR: Patterns = {
  'B, whom he married': / A ((?!PERSON)\S+ )*B , whom? PRONOUN MARRY/,
  'his wife A … B':
    /^((?!PERSON|SAME)\S* )*(THEIR|MY) SPOUSE (, )?A ((?!PERSON|KIN|CHILD|ASSOCIATE|SPOUSE)\S+ )*B /,
  'A and his partner B': / A ((?!PERSON|SPOUSE)\S+ )*PARTNER (, )?B /,
  'the couple A and B': /(PARENTS|COUPLE|CHILD of) (, |: )?A and B /,
  'A and B and their child':
    / A and B ('s (THING )?CHILD|((?!PERSON)\S+ )*(OUR (THING )?CHILD|COUPLE))/,
  'a spouse, and nobody else':
    /^(?!.*(PERSON|(KIN|CHILD|ASSOCIATE) (, |of )?[AB] )).*(SPOUSE (\S+ ){0,2}([AB]|SAME) |SPOUSE .* A | B .*SPOUSE)/,
};

const AGAINST: Patterns = {
  'no word of marriage': /^(?!.*(SPOUSE|MARRIAGE|(?<!PERSON |UNSURE )MARRY))/,
  'no word of family': /^(?!.*(SPOUSE|(?<!UNSURE )MARR|COUPLE|PARENTS|PARTNER|OUR|CHILD))/,
  'nothing links them':
    / A (?!and B |(.* )?(SPOUSE|MARR\S+|PARTNER) (?!, and|, VERB THING|VERB \S+ \S|and|PERSON)(\S+ ){0,4}B )/,
  'a list': / A (, |or |; )B (?!'s SPOUSE)|PERSON , A (, )?and B /,
  'a crowd': /(PERSON.*){3}/,
  'A is a relative or an associate':
    /(KIN|CHILD|ASSOCIATE) (, )?(PERSON (, |and )+)*A (?!(, )?(and|with) (THEIR )?SPOUSE)/,
  'B is a relative or an associate': /(KIN|CHILD|ASSOCIATE) (, |of )?(PERSON (, |and )+)*B /,
  "someone else's relative": / [AB] 's (THING )?(KIN|CHILD|ASSOCIATE)/,
  'the spouse is someone else':
    /PERSON (, )?('s|and|with) (THEIR )?SPOUSE (, )?[AB] | [AB] (, )?('s|and|with) (THEIR )?SPOUSE (, )?PERSON/,
  'the spouse has no name': / A .*(THEIR|'s) SPOUSE (and|VERB|BE|LINK|with|to|for) .+ B /,
};

const RELATED: Patterns = {
  'A and his sister B':
    / A (, |and |with |'s )+(THEIR )?(THING )?(KIN|CHILD|ASSOCIATE) (, |of )?B /,
};

const VOTERS = [
  [2, MARRIED],
  [1, FOR],
  [-1, AGAINST],
  [-2, RELATED],
] as const;

export default extractor(
  {
    input: { pairId: 'text', outline: 'text' },
    output: { pairId: 'text', vote: 'int', rule: 'text' },
  },
  function* ({ pairId, outline }) {
    for (const [vote, patterns] of VOTERS) {
      for (const [rule, pattern] of Object.entries(patterns)) {
        if (pattern.test(` ${outline} `)) yield { pairId, vote, rule };
      }
    }
  },
);
