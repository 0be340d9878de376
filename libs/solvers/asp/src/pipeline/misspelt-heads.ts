import { didYouMean, type Range } from '#base/diagnostics';

const COMMENTS_AND_STRINGS = /#script[^]*?#end|%\*[^]*?\*%|%.*|"(?:\\.|[^"\\])*"/g;
const HEADS = /(?:^|[.\]])\s*(?:\{\s*)?([a-z]\w*)(?=\s*\()/g;

export interface MisspeltHead {
  readonly name: string;
  readonly range: Range;
}

/** Heads that are named nearly like the output, and that nothing in the program reads or shows. */
export function misspeltHeads(program: string, output: string): MisspeltHead[] {
  const code = program.replace(COMMENTS_AND_STRINGS, (text) => text.replace(/[^\n]/g, ' '));
  const ends = new Map<string, number[]>();
  for (const { 0: text, 1: name, index } of code.matchAll(HEADS)) {
    if (!ends.has(name)) ends.set(name, []);
    ends.get(name)!.push(index + text.length);
  }
  return [...ends]
    .filter(([name]) => name !== output && didYouMean(name, [output]))
    .filter(([name, heads]) => code.split(new RegExp(`\\b${name}\\b`)).length - 1 === heads.length)
    .map(([name, [end]]) => ({ name, range: { start: end - name.length, end } }));
}
