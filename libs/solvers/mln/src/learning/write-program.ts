import type { Range } from '#base/diagnostics';
import type { Instance } from '../language/clauses.js';
import type { Program, Rule } from '../language/program.js';

type Edit = readonly [range: Range, text: string];

function edited(text: string, { start, end }: Range, edits: readonly Edit[]): string {
  let result = '';
  for (const [range, replacement] of edits.toSorted(([a], [b]) => a.start - b.start)) {
    result += text.slice(start, range.start) + replacement;
    start = range.end;
  }
  return result + text.slice(start, end);
}

function formatConstant(text: string): string {
  const isPlain = /^[A-Z]\w*$/.test(text) && !/^(EXIST|FORALL|NOT|AND|OR)$/i.test(text);
  return isPlain ? text : JSON.stringify(text);
}

function writeInstance({ rule, constants, negated }: Instance, weight: number): string {
  const { source, range } = rule.place;
  const edits: Edit[] = rule.stars.map((star) => [star, negated.has(star) ? '!' : '']);
  for (const [slot, text] of constants) {
    for (const use of rule.variables[slot].uses) edits.push([use, formatConstant(text)]);
  }
  const formula = edited(source.text, { start: rule.formulaStart, end: range.end }, edits);
  return `${Number(weight.toPrecision(6))}  ${formula}`;
}

/**
 * The program as the user wrote it, with each learned formula replaced by a weighted line for each
 * of its instances.
 */
export function writeProgram(program: Program, weights: ReadonlyMap<Instance, number>): string {
  const lines = new Map<Rule, string[]>(program.rules.filter(isLearned).map((rule) => [rule, []]));
  for (const [instance, weight] of weights)
    lines.get(instance.rule)!.push(writeInstance(instance, weight));
  const texts = program.sources.map((source) => {
    const newline = /\r\n?/.exec(source.text)?.[0] ?? '\n';
    const edits = [...lines]
      .filter(([{ place }]) => place.source === source)
      .map(([{ place }, written]): Edit => [place.range, written.join(newline)]);
    const text = edited(source.text, { start: 0, end: source.text.length }, edits);
    return /[\r\n]$/.test(text) ? text : text + newline;
  });
  return texts.join('');
}

export function isLearned({ weight }: Rule): boolean {
  return weight.kind === 'missing' || (weight.kind === 'number' && !weight.fixed);
}
