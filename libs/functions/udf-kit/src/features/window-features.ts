import { tagText, type MarkedSentence, type Span } from './marked-sentence.js';

const WINDOW = 3;
const DIGITS = String.raw`\p{Nd}+(?:_\p{Nd}+)*`;
/** What Python's `float` accepts. */
const NUMBER = new RegExp(
  String.raw`^\s*[+-]?(?:(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?${DIGITS})?|inf(?:inity)?|nan)\s*$`,
  'iu',
);

/** The lemmas and entity tags of the 1, 2 and 3 tokens on one side of a span. */
export type Side = readonly { readonly lemmas: string; readonly tags: string }[];

/** As in ddlib, a window that passes the sentence's start wraps around to its end. */
export function sidesOf({ lemmas, nerTags }: MarkedSentence, span: Span): [Side, Side] {
  const side = (start: number, step: 1 | -1): Side => {
    const windows: Side[number][] = [];
    const extend = (text: string | undefined, next: string): string =>
      text === undefined ? next : step > 0 ? `${text} ${next}` : `${next} ${text}`;
    for (let at = start; windows.length < WINDOW && lemmas.at(at) !== undefined; at += step) {
      const lemma = tagText(lemmas.at(at));
      windows.push({
        lemmas: extend(windows.at(-1)?.lemmas, NUMBER.test(lemma) ? '_NUMBER' : lemma),
        tags: extend(windows.at(-1)?.tags, tagText(nerTags.at(at))),
      });
    }
    return windows;
  };
  return [side(span.begin - 1, -1), side(span.end, 1)];
}

export function oneSideFeatures(name: 'LEFT' | 'RIGHT', side: Side): string[] {
  return side.flatMap(({ lemmas, tags }, at) => [
    `W_${name}_${at + 1}_[${lemmas}]`,
    `W_${name}_NER_${at + 1}_[${tags}]`,
  ]);
}

export function bothSidesFeatures(left: Side, right: Side): string[] {
  const features: string[] = [];
  for (const [l, before] of left.entries()) {
    for (const [r, after] of right.entries()) {
      features.push(
        `W_LEMMA_L_${l + 1}_R_${r + 1}_[${before.lemmas}]_[${after.lemmas}]`,
        `W_NER_L_${l + 1}_R_${r + 1}_[${before.tags}]_[${after.tags}]`,
      );
    }
  }
  return features;
}
