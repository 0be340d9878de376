import { didYouMean } from '#diagnostics';
import type { MarkKind, Part } from '../sample.js';
import {
  asList,
  asText,
  compileExpression,
  Unsupported,
  type Expression,
  type Row,
} from './expression.js';
import { colourOf, compileHighlight } from './highlights.js';
import { definedMarkKinds } from './mark-kinds.js';
import { elementsOf, isDirective, parseHtml, type Element, type Node } from './parse-html.js';

/** What is kept of a Mindtagger template: its text, its words and their highlights. Nothing in it is run. */
export interface Template {
  readonly mode: 'precision' | 'recall';
  readonly markKinds: readonly MarkKind[];
  readonly partsOf: (row: Row) => Part[];
}

type Style = (Part & { kind: 'text' })['style'];
type Draw = (row: Row) => Part[];

const BLOCKS = /^(?:blockquote|div|p|br|hr|li|tr|dd|dt|pre|h\d)$/;
const STRONG = /^(?:strong|b|th|dt|h\d)$/;
const LEFT_OUT =
  /^(?:script|style|iframe|object|embed|video|audio|img|input|button|select|textarea)$/;
const BREAK: Draw = () => [{ kind: 'break' }];

/** Joins runs of text, and drops the breaks and blanks that would show as nothing. */
function tidy(parts: readonly Part[]): Part[] {
  const kept: Part[] = [];
  for (const part of parts) {
    const last = kept.at(-1);
    const isBlank = part.kind === 'text' && !part.text.trim();
    if (part.kind === 'text' && last?.kind === 'text' && (last.style === part.style || isBlank)) {
      kept[kept.length - 1] = { ...last, text: last.text + part.text };
    } else if (part.kind === 'break' ? last && last.kind !== 'break' : !isBlank) kept.push(part);
  }
  return kept.at(-1)?.kind === 'break' ? kept.slice(0, -1) : kept;
}

class Compiler {
  constructor(
    private readonly columns: readonly string[],
    private readonly warn: (line: number, problem: string) => void,
  ) {}

  node(node: Node, style: Style): Draw[] {
    if ('text' in node) return this.text(node.text, node.line, style);
    const { name, attributes, children, line } = node;
    if (LEFT_OUT.test(name)) this.warn(line, `<${name}> is not supported, and is left out`);
    if (LEFT_OUT.test(name)) return [];
    for (const directive of attributes.keys()) {
      if (/^ng-(?:repeat|if|show|hide|switch|include|bind)/.test(directive)) {
        this.warn(line, `${directive} is not supported, and has no effect`);
      }
    }
    if (isDirective(node, 'mindtagger-word-array'))
      return this.guarded(line, () => this.words(node));
    const muted =
      name === 'small' || /\b(?:text-muted|muted)\b/.test(attributes.get('class') ?? '');
    const inner = children.flatMap((child) =>
      this.node(child, muted ? 'muted' : STRONG.test(name) ? 'strong' : style),
    );
    return BLOCKS.test(name) ? [BREAK, ...inner, BREAK] : inner;
  }

  guarded<T>(line: number, make: () => T): T[] {
    try {
      return [make()];
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.warn(line, `${error.message} is not supported, and is left out`);
      return [];
    }
  }

  private expression(source: string, line: number): Expression {
    return compileExpression(source, (name) => {
      if (this.columns.includes(name)) return;
      const guess = didYouMean(name, this.columns);
      this.warn(line, `the items have no column ${name}${guess ? `; ${guess}` : ''}`);
    });
  }

  private text(text: string, first: number, style: Style): Draw[] {
    let line = first;
    return text.split(/\{\{([^]*?)\}\}/).flatMap((piece, at) => {
      const start = line;
      line += piece.split('\n').length - 1;
      const values =
        at % 2 === 0
          ? [() => piece.replace(/\s+/g, ' ')]
          : this.guarded(start, () => this.expression(piece, start));
      return values.map((value): Draw => (row) => [
        { kind: 'text', text: asText(value(row)), style },
      ]);
    });
  }

  private words(element: Element): Draw {
    const words = this.expression(
      element.attributes.get('mindtagger-word-array') ?? '',
      element.line,
    );
    const highlights = elementsOf(element)
      .filter((each) => isDirective(each, 'mindtagger-highlight-words'))
      // The page draws the marks and the selection itself.
      .filter(
        ({ attributes }) =>
          ![...attributes.values()].some((value) => /^\s*(?:tag|cursor)\b/.test(value)),
      )
      .flatMap((each) =>
        this.guarded(each.line, () => ({
          colour: colourOf(each),
          lights: compileHighlight(each, (source) => this.expression(source, each.line)),
        })),
      );
    return (row) => {
      const value = words(row);
      const list = asList(value)?.map(asText) ?? asText(value).split(' ');
      const lit = highlights.map(({ colour, lights }) => ({
        colour,
        words: [...list.keys()].filter(lights(row)),
      }));
      return [
        { kind: 'words', words: list, highlights: lit.filter(({ words }) => words.length > 0) },
      ];
    };
  }
}

/** `warn` hears of each thing that is left out. */
export function readTemplate(
  html: string,
  columns: readonly string[],
  warn: (line: number, problem: string) => void,
): Template {
  const elements = elementsOf(parseHtml(html));
  const compiler = new Compiler(columns, warn);
  const draws = elements
    .filter(({ attributes }) => /^each-item/.test(attributes.get('for') ?? ''))
    .flatMap((element) => compiler.node(element, 'plain'));
  const mode = elements.find((each) => isDirective(each, 'mindtagger'))?.attributes.get('mode');
  return {
    mode: mode === 'recall' ? 'recall' : 'precision',
    markKinds: elements.flatMap(({ attributes, line }) =>
      compiler.guarded(line, () => definedMarkKinds(attributes.get('ng-init') ?? '')).flat(),
    ),
    partsOf: (row) => tidy(draws.flatMap((draw) => draw(row))),
  };
}
