// "and his second wife, the painter" and "and her late husband, actor" say the same thing.
// Reducing words to kinds lets a few rules, and the model, cover many wordings.

const WORDS: Record<string, string> = {
  SPOUSE: 'wife husband spouse hubby widow widower bride groom',
  MARRY: 'married marry marries marrying wed weds wedded remarried divorced divorces divorcing',
  MARRIAGE: 'marriage wedding divorce nuptials knot honeymoon newlyweds vows',
  COUPLE: 'couple split separated separation estranged anniversary romance romantic dating kiss',
  PARTNER: 'partner girlfriend boyfriend fiance fiancee fiancé fiancée lover mistress beau ex',
  CHILD: 'son daughter child children kids sons daughters baby twins stepson stepdaughter',
  PARENTS: 'parents grandparents',
  KIN: `father mother dad mom mum brother sister brothers sisters sibling siblings cousin uncle aunt
    niece nephew grandson granddaughter grandchildren grandfather grandmother stepfather stepmother`,
  ASSOCIATE: `friend friends colleague assistant student pupil teacher tutor rival collaborator
    co-star co-stars lawyer attorney`,
  THEIR: 'his her',
  OUR: 'their our',
  MY: 'my your',
  BE: 'is was are were been be being has have had got get gets',
  UNSURE: "not never n't will would could might may plans engaged if",
  and: 'and &',
  with: 'with alongside',
  '(': '( [',
  ')': ') ]',
};

const KIND_OF_WORD = new Map([
  ...'or of to who whom whose by from for , ; :'.split(' ').map((word) => [word, word] as const),
  ...Object.entries(WORDS).flatMap(([kind, words]) =>
    words.split(/\s+/).map((word) => [word, kind] as const),
  ),
]);

/** The kind of a word that is listed above. An "ex-wife" is a SPOUSE too. */
function listedKind(token: string): string | undefined {
  const word = token.toLowerCase();
  if (word.endsWith('-in-law')) return 'KIN';
  return (
    KIND_OF_WORD.get(word) ??
    KIND_OF_WORD.get(word.replace(/^.+-(?=wife|husband|fianc|\w+friend)/, ''))
  );
}

export function isAboutMarriage(token: string): boolean {
  return /SPOUSE|MARR/.test(listedKind(token) ?? '');
}

export function kindOf(token: string, posTag: string): string {
  const kind = listedKind(token);
  if (kind) return kind;
  if (posTag === 'POS') return "'s";
  if (/^(RB|``|'')/.test(posTag)) return '';
  if (/^(NN|JJ|CD|DT)/.test(posTag)) return 'THING';
  if (posTag.startsWith('VB')) return 'VERB';
  if (posTag.startsWith('PRP')) return 'PRONOUN';
  return /\p{L}/u.test(token) ? 'LINK' : 'MARK';
}

/** Kinds as text, with what seldom matters left out. */
export function outline(kinds: string[]): string {
  return (
    ` ${kinds.filter(Boolean).join(' ')} `
      // Asides in brackets, and runs of one kind.
      .replace(/ \(( (?![AB] |SPOUSE|MARR)[^\s()]+){0,12} \)/g, '')
      .replace(/( \S+)\1+(?= )/g, '$1')
      // An age or a job after a name, and titles before one.
      .replace(/(?<= (A|B|PERSON|SAME)) , THING( of THING)? ,/g, ' ,')
      .replace(/( THING| PERSON)+(?= [AB] )| THING(?= PERSON| SAME)/g, '')
      // "her late husband of ten years"
      .replace(/(?<= (THEIR|MY|'s|and|with))( THING| VERB| COUPLE)+(?= SPOUSE| PARTNER)/g, '')
      .replace(/SPOUSE of (LINK )?THING(?= ,)/g, 'SPOUSE')
      // Children's names.
      .replace(/CHILD( ,)? PERSON(( ,| and){1,2} PERSON(?! and THEIR| 's))*( ,)?/g, 'CHILD')
      .trim()
  );
}
