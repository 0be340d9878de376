// DeepDive's generic features. The strings are ddlib's, quirks included, so that weights carry
// over from an app's Python UDFs to its TypeScript ones.
import { pathBetween } from './dependency-path.js';
import {
  dictionariesOf,
  dictionaryWith,
  keywordsOf,
  type Dictionaries,
  type NamedDictionaries,
} from './dictionaries.js';
import { phrase, tagText, type MarkedSentence, type Span } from './marked-sentence.js';
import { bothSidesFeatures, oneSideFeatures, sidesOf } from './window-features.js';

export interface FeatureOptions {
  readonly dictionaries?: Dictionaries;
  /** The width, in characters, of the bins for a mention's length. By default 5. */
  readonly lengthBin?: number;
}

const LONGEST_NGRAM = 3;
const PATH_KINDS = ['', '_L', '_D'];

/** The features of one mention: its words, those around it, and its paths to keywords. */
export function mentionFeatures(
  sentence: MarkedSentence,
  span: Span,
  options: FeatureOptions = {},
): string[] {
  checkSpan(sentence, span);
  const dictionaries = Object.entries(options.dictionaries ?? {});
  const [left, right] = sidesOf(sentence, span);
  const features = [
    ...sequenceFeatures(sentence, span),
    ...oneSideFeatures('LEFT', left),
    ...oneSideFeatures('RIGHT', right),
    ...bothSidesFeatures(left, right),
    ...dictionariesOf(sentence, span, dictionaries).map((name) => `IN_DICT_[${name}]`),
  ];
  for (const keyword of keywordsOf(sentence, dictionaries)) {
    if (contains(span, keyword.begin) || (keyword.end > span.begin && keyword.end < span.end))
      continue;
    const path = describePath(sentence, span, keyword, dictionaries);
    features.push(`KW_IND_[${keyword.dictionary}]`, ...pathFeatures('KW', path));
  }
  if (isCapitalised(sentence, span)) features.push('STARTS_WITH_CAPITAL');
  features.push(`LENGTH_${lengthBinOf(sentence, span, options)}`);
  return features;
}

/** The features of a pair of mentions: what is between and around them, and the path they share. */
export function relationFeatures(
  sentence: MarkedSentence,
  first: Span,
  second: Span,
  options: FeatureOptions = {},
): string[] {
  checkSpan(sentence, first);
  checkSpan(sentence, second);
  const dictionaries = Object.entries(options.dictionaries ?? {});
  const bounds = [first.begin, first.end, second.begin, second.end].sort((a, b) => a - b);
  const [earlier, between, later] = [0, 1, 2].map((at) => ({
    begin: bounds[at],
    end: bounds[at + 1],
  }));
  const features = [
    ...sequenceFeatures(sentence, between),
    ...bothSidesFeatures(...sidesOf(sentence, { begin: earlier.begin, end: later.end })),
    ...ngramFeatures(sentence, between),
    ...dictionaryPairFeatures(
      dictionariesOf(sentence, first, dictionaries),
      dictionariesOf(sentence, second, dictionaries),
    ),
    ...pathFeatures('BETW', describePath(sentence, first, second, dictionaries)),
  ];
  for (const keyword of keywordsOf(sentence, dictionaries)) {
    const ends = [keyword.begin, keyword.end - 1];
    if (ends.some((token) => contains(earlier, token) || contains(later, token))) continue;
    const one = describePath(sentence, first, keyword, dictionaries);
    const other = describePath(sentence, second, keyword, dictionaries);
    features.push(
      `KW_IND_[${keyword.dictionary}]`,
      ...PATH_KINDS.map((kind, at) => `KW${kind}_[${one[at] ?? ''}]_[${other[at] ?? ''}]`),
    );
  }
  const capitals = [first, second].map((span) =>
    isCapitalised(sentence, span) ? 'True' : 'False',
  );
  const lengths = [first, second].map((span) => lengthBinOf(sentence, span, options));
  features.push(`STARTS_WITH_CAPITAL_[${capitals.join('_')}]`, `LENGTHS_[${lengths.join('_')}]`);
  if (second.begin > first.begin) return features;
  return ['IS_INVERTED', ...features.map((feature) => `INV_${feature}`)];
}

function checkSpan({ tokens }: MarkedSentence, { begin, end }: Span): void {
  if (begin >= 0 && begin < end && end <= tokens.length) return;
  throw new RangeError(
    `{ begin: ${begin}, end: ${end} } is no span of a sentence of ${tokens.length} tokens; ` +
      '`end` is the position after its last token',
  );
}

function contains({ begin, end }: Span, token: number): boolean {
  return token >= begin && token < end;
}

function sequenceFeatures(sentence: MarkedSentence, { begin, end }: Span): string[] {
  return [
    `WORD_SEQ_[${phrase(sentence.tokens, begin, end)}]`,
    `LEMMA_SEQ_[${phrase(sentence.lemmas, begin, end)}]`,
    `NER_SEQ_[${phrase(sentence.nerTags, begin, end)}]`,
    `POS_SEQ_[${phrase(sentence.posTags, begin, end)}]`,
  ];
}

function ngramFeatures({ lemmas }: MarkedSentence, { begin, end }: Span): string[] {
  const features: string[] = [];
  for (let at = begin; at < end; at++) {
    for (let size = 1; size <= LONGEST_NGRAM && at + size <= end; size++) {
      features.push(`NGRAM_${size}_[${phrase(lemmas, at, at + size)}]`);
    }
  }
  return features;
}

function dictionaryPairFeatures(first: readonly string[], second: readonly string[]): string[] {
  if (first.length + second.length === 0) return [];
  const [ones, others] = [first, second].map((names) => (names.length > 0 ? names : ['_NONE']));
  return ones.flatMap((one) => others.map((other) => `IN_DICT_[${one}]_[${other}]`));
}

/** A path in each of `PATH_KINDS`: labels and lemmas, labels, labels and dictionaries' names. */
function describePath(
  sentence: MarkedSentence,
  from: Span,
  to: Span,
  dictionaries: NamedDictionaries,
): string[] {
  const edges = pathBetween(sentence, from, to);
  if (edges.length === 0) return [];
  const labels = edges.map((edge) => edge.label);
  const lemmas = edges.slice(0, -1).map((edge) => tagText(sentence.lemmas[edge.to]));
  const classes = lemmas.map((lemma) => {
    const name = dictionaryWith(dictionaries, lemma);
    return name === undefined ? lemma : `DICT_${name}`;
  });
  const through = (stops: readonly string[]): string =>
    labels.map((label, at) => (at < stops.length ? `${label} ${stops[at]}` : label)).join(' ');
  return [through(lemmas), labels.join(' '), through(classes)];
}

function pathFeatures(prefix: string, descriptions: readonly string[]): string[] {
  return descriptions.map((description, at) => `${prefix}${PATH_KINDS[at]}_[${description}]`);
}

function isCapitalised({ tokens }: MarkedSentence, { begin }: Span): boolean {
  return /^\p{Uppercase}/u.test(tokens[begin]);
}

function lengthBinOf(sentence: MarkedSentence, span: Span, options: FeatureOptions): number {
  const characters = [...phrase(sentence.tokens, span.begin, span.end)];
  return Math.floor(characters.length / (options.lengthBin ?? 5));
}
