import { tagText, type MarkedSentence, type Span } from './marked-sentence.js';

/** A step between two tokens, given by their positions. */
export interface DependencyEdge {
  readonly from: number;
  readonly to: number;
  readonly label: string;
  /** Whether it goes from a dependent to its head. */
  readonly upward: boolean;
}

const LONGEST_PATH = 199;
const MARKUP = [
  'tokens',
  'depHeads',
  'lemmas',
  'posTags',
  'nerTags',
  'depTypes',
  'offsets',
] as const;

/**
 * The edges from one token up to the ancestor that it shares with another, then down to that one.
 * As in ddlib, tokens of separate trees are joined through the sentence's last token.
 */
export function dependencyPath(
  sentence: MarkedSentence,
  from: number,
  to: number,
): DependencyEdge[] {
  const [first, second] = [ancestorsOf(sentence, from), ancestorsOf(sentence, to)];
  const below = (own: number[], others: number[]): number[] => {
    const shared = own.findIndex((token) =>
      others.some((other) => haveSameMarkup(sentence, token, other)),
    );
    return shared < 0 ? own : own.slice(0, shared);
  };
  const edge = (token: number, upward: boolean): DependencyEdge => {
    const head = headOf(sentence, token) ?? sentence.tokens.length - 1;
    const label = tagText(sentence.depTypes[token]);
    return { from: upward ? token : head, to: upward ? head : token, label, upward };
  };
  const up = below(first, second).map((token) => edge(token, true));
  const down = below(second, first).map((token) => edge(token, false));
  return [...up, ...down.reverse()];
}

/** The path that features use. As in ddlib, it joins the spans' last tokens, not their nearest. */
export function pathBetween(sentence: MarkedSentence, from: Span, to: Span): DependencyEdge[] {
  for (let start = from.end - 1; start >= from.begin; start--) {
    for (let finish = to.end - 1; finish >= to.begin; finish--) {
      const path = dependencyPath(sentence, start, finish);
      if (path.length <= LONGEST_PATH) return path;
    }
  }
  return [];
}

function headOf({ depHeads }: MarkedSentence, token: number): number | undefined {
  const head = depHeads[token] ?? 0;
  return head > 0 ? head - 1 : undefined;
}

/** The token, its head, and so on, until the root or a cycle. */
function ancestorsOf(sentence: MarkedSentence, token: number): number[] {
  const chain = new Set<number>();
  let at: number | undefined = token;
  for (; at !== undefined && !chain.has(at); at = headOf(sentence, at)) chain.add(at);
  return [...chain];
}

function haveSameMarkup(sentence: MarkedSentence, one: number, other: number): boolean {
  return MARKUP.every((name) => sentence[name]?.[one] === sentence[name]?.[other]);
}
