import { Unsupported, type Expression, type Scope } from './expression.js';
import type { Element } from './parse-html.js';
import { asList, asNumber } from './values.js';

const COLOUR =
  /(?:background|border|(?<![\w-])color)[\w-]*\s*:[^;]*?(#[\da-f]{3,8}|(?:rgb|hsl)a?\([\d\s.,%]+\)|\b(?!solid|dashed|dotted|none)[a-z]{3,20})\s*(?:;|$)/i;

/**
 * Only the colour of a highlight's style is kept, so that a template cannot load a URL through CSS.
 */
export const colourOf = ({ attributes }: Element): string | null =>
  COLOUR.exec(attributes.get('with-style') ?? '')?.[1] ?? null;

const numbers = (value: unknown): number[] => asList(value)?.map(asNumber) ?? [];

/**
 * Compiles a `mindtagger-highlight-words` to a test of whether the word at an index is highlighted.
 */
export function compileHighlight(
  { attributes }: Element,
  compile: (source: string) => Expression,
): (scope: Scope) => (word: number) => boolean {
  const given = (name: string): Expression | undefined =>
    attributes.has(name) ? compile(attributes.get(name)!) : undefined;
  const listed = given('index-array') ?? given('index-arrays');
  if (listed) {
    return (scope) => {
      const highlighted = new Set(
        asList(listed(scope))?.flatMap((each) => (asList(each) ? numbers(each) : asNumber(each))),
      );
      return (word) => highlighted.has(word);
    };
  }
  for (const plural of ['', 's']) {
    const [from, to, length] = ['from', 'to', 'length'].map((name) => given(name + plural));
    const limit = to ?? length;
    if (!from || !limit) continue;
    return (scope) => {
      const [starts, limits] = [from, limit].map((each) =>
        plural ? numbers(each(scope)) : [asNumber(each(scope))],
      );
      return (word) =>
        starts.some(
          (start, at) => start <= word && word <= (to ? limits[at] : start + limits[at] - 1),
        );
    };
  }
  throw new Unsupported('a highlight that says neither `from` and `to` nor `index-array`');
}
