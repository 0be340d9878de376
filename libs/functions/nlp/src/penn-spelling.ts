const SPELLINGS = new Map(
  Object.entries({
    '(': '-LRB-',
    ')': '-RRB-',
    '[': '-LSB-',
    ']': '-RSB-',
    '{': '-LCB-',
    '}': '-RCB-',
    '“': '``',
    '„': '``',
    '«': '``',
    '”': "''",
    '»': "''",
    '‘': '`',
    '…': '...',
    '–': '--',
    '—': '--',
  }),
);

/** The Penn Treebank's spelling of the token at `begin`: `-LRB-` for `(`, and so on. */
export function pennSpelling(text: string, begin: number, end: number): string {
  const token = text.slice(begin, end);
  if (token === '"' || token === "'") {
    const opens = /^[\s([{:—–-]?$/.test(text.charAt(begin - 1)) && /\S/.test(text.charAt(end));
    if (token === '"') return opens ? '``' : "''";
    return opens ? '`' : "'";
  }
  return SPELLINGS.get(token) ?? (token.includes('’') ? token.replaceAll('’', "'") : token);
}
