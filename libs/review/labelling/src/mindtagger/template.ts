import { didYouMean } from '#base/diagnostics';
import type { MarkKind, Part } from '../sample.js';
import { definedMarkKinds } from './define-tags.js';
import { compileExpression, Unsupported, type Expression, type Scope } from './expression.js';
import { colourOf, compileHighlight } from './highlights.js';
import { elementsOf, isDirective, parseHtml, type Element, type Node } from './parse-html.js';
import { asList, asText, isTrue, type Row } from './values.js';

/**
 * The parts of a Mindtagger template that we support: its text, its words and their highlights. No
 * code in it is run.
 */
export interface Template {
  readonly mode: 'precision' | 'recall';
  readonly markKinds: readonly MarkKind[];
  readonly partsOf: (row: Row) => Part[];
}

type Style = (Part & { kind: 'text' })['style'];
type Render = (scope: Scope) => Part[];

const BLOCKS = /^(?:blockquote|div|p|br|hr|li|table|tr|dd|dt|pre|h\d)$/;
const STRONG = /^(?:strong|b|th|dt|h\d)$/;
const LEFT_OUT =
  /^(?:script|style|iframe|object|embed|video|audio|img|input|button|select|textarea)$/;
const BREAK: Part = { kind: 'break' };
const CELL_END: Part = { kind: 'break' };

/**
 * Merges adjacent texts and adjacent table rows, and drops breaks and blanks that would not show.
 */
function tidy(parts: readonly Part[]): Part[] {
  const kept: Part[] = [];
  for (const part of parts) {
    const last = kept.at(-1);
    const isBlank = part.kind === 'text' && !part.text.trim();
    if (part.kind === 'text' && last?.kind === 'text' && (last.style === part.style || isBlank)) {
      kept[kept.length - 1] = { ...last, text: last.text + part.text };
    } else if (part.kind === 'table' && last?.kind === 'table') {
      kept[kept.length - 1] = { ...last, rows: [...last.rows, ...part.rows] };
    } else if (part.kind === 'break' ? last && last.kind !== 'break' : !isBlank) kept.push(part);
  }
  return kept.at(-1)?.kind === 'break' ? kept.slice(0, -1) : kept;
}

const renderAll = (renders: readonly Render[], scope: Scope): Part[] =>
  renders.flatMap((render) => render(scope));

/** Makes a one-row table of the cells. `tidy` then merges the rows of a table. */
function rowOf(cells: readonly Part[]): Part {
  const texts = [''];
  for (const part of cells) {
    if (part === CELL_END) texts.push('');
    else if (part.kind === 'text') texts[texts.length - 1] += part.text;
  }
  return { kind: 'table', rows: [texts.slice(0, -1).map((text) => text.trim())] };
}

class Compiler {
  constructor(
    private readonly columns: readonly string[],
    private readonly warn: (line: number, problem: string) => void,
    private readonly variables: readonly string[] = [],
  ) {}

  node(node: Node, style: Style): Render[] {
    if ('text' in node) return this.text(node.text, node.line, style);
    const repeat = node.attributes.get('ng-repeat');
    return this.unlessUnsupported(node.line, () =>
      repeat ? this.repeated(node, repeat, style) : this.conditional(node, style),
    );
  }

  private repeated(element: Element, repeat: string, style: Style): Render {
    const [, name, source] = /^\s*(\w+)\s+in\s([^]*?)(?:\strack by [^]*)?$/.exec(repeat) ?? [];
    if (!name) throw new Unsupported(`ng-repeat="${repeat}"`);
    const list = this.expression(source, element.line);
    const inside = new Compiler(this.columns, this.warn, [...this.variables, name, '$index']);
    const render = inside.conditional(element, style);
    return (scope) =>
      (asList(list(scope)) ?? []).flatMap((value, at) =>
        render({
          ...scope,
          variables: new Map([...scope.variables, [name, value], ['$index', at]]),
        }),
      );
  }

  private conditional(element: Element, style: Style): Render {
    const tests = [...element.attributes].flatMap(([name, source]) =>
      /^ng-(?:if|show|hide)$/.test(name)
        ? this.expression(name === 'ng-hide' ? `!(${source})` : source, element.line)
        : [],
    );
    const render = this.element(element, style);
    return (scope) => (tests.every((test) => isTrue(test(scope))) ? render(scope) : []);
  }

  private element(element: Element, style: Style): Render {
    const { name, attributes, children } = element;
    if (LEFT_OUT.test(name)) throw new Unsupported(`<${name}>`);
    const directive = [...attributes.keys()].find((each) =>
      /^ng-(?:switch|include|bind|repeat-)/.test(each),
    );
    if (directive) throw new Unsupported(directive);
    if (isDirective(element, 'mindtagger-word-array')) return this.words(element);
    const muted =
      name === 'small' || /\b(?:text-muted|muted)\b/.test(attributes.get('class') ?? '');
    const inner = children.flatMap((child) =>
      this.node(child, muted ? 'muted' : STRONG.test(name) ? 'strong' : style),
    );
    return (scope) => {
      const parts = renderAll(inner, scope);
      if (name === 'td' || name === 'th') return [...parts, CELL_END];
      // A table cell holds only text. So a row that contains a word array or another table is
      // treated as layout, and its contents are kept as they are.
      if (name === 'tr' && !parts.some(({ kind }) => kind === 'words' || kind === 'table'))
        return [rowOf(parts)];
      return BLOCKS.test(name) ? [BREAK, ...parts, BREAK] : parts;
    };
  }

  unlessUnsupported<T>(line: number, make: () => T): T[] {
    try {
      return [make()];
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.warn(line, `${error.message} is not supported, and is left out`);
      return [];
    }
  }

  private expression(source: string, line: number): Expression {
    const column = (name: string): void => {
      if (this.columns.includes(name)) return;
      const guess = didYouMean(name, this.columns);
      this.warn(line, `the items have no column ${name}${guess ? `; ${guess}` : ''}`);
    };
    return compileExpression(source, { variables: this.variables, column });
  }

  private text(text: string, first: number, style: Style): Render[] {
    let line = first;
    return text.split(/\{\{([^]*?)\}\}/).flatMap((piece, at) => {
      const start = line;
      line += piece.split('\n').length - 1;
      const values =
        at % 2 === 0
          ? [() => piece.replace(/\s+/g, ' ')]
          : this.unlessUnsupported(start, () => this.expression(piece, start));
      return values.map((value): Render => (scope) => [
        { kind: 'text', text: asText(value(scope)), style },
      ]);
    });
  }

  private words(element: Element): Render {
    const words = this.expression(
      element.attributes.get('mindtagger-word-array') ?? '',
      element.line,
    );
    const highlights = elementsOf(element)
      .filter((each) => isDirective(each, 'mindtagger-highlight-words'))
      // Skips the highlights of Mindtagger's own tags and cursor, which our page draws itself.
      .filter(
        ({ attributes }) =>
          ![...attributes.values()].some((value) => /^\s*(?:tag|cursor)\b/.test(value)),
      )
      .flatMap((each) =>
        this.unlessUnsupported(each.line, () => ({
          colour: colourOf(each),
          isHighlighted: compileHighlight(each, (source) => this.expression(source, each.line)),
        })),
      );
    return (scope) => {
      const value = words(scope);
      const list = asList(value)?.map(asText) ?? asText(value).split(' ');
      const highlighted = highlights.map(({ colour, isHighlighted }) => ({
        colour,
        words: [...list.keys()].filter(isHighlighted(scope)),
      }));
      return [
        {
          kind: 'words',
          words: list,
          highlights: highlighted.filter(({ words }) => words.length > 0),
        },
      ];
    };
  }
}

/** `warn` is called for each unknown column, and for each unsupported thing that is left out. */
export function readTemplate(
  html: string,
  columns: readonly string[],
  warn: (line: number, problem: string) => void,
): Template {
  const elements = elementsOf(parseHtml(html));
  const compiler = new Compiler(columns, warn);
  const renders = elements
    .filter(({ attributes }) => /^each-item/.test(attributes.get('for') ?? ''))
    .flatMap((element) => compiler.node(element, 'plain'));
  const mode = elements.find((each) => isDirective(each, 'mindtagger'))?.attributes.get('mode');
  return {
    mode: mode === 'recall' ? 'recall' : 'precision',
    markKinds: elements.flatMap(({ attributes, line }) =>
      compiler
        .unlessUnsupported(line, () => definedMarkKinds(attributes.get('ng-init') ?? ''))
        .flat(),
    ),
    partsOf: (item) => tidy(renderAll(renders, { item, variables: new Map() })),
  };
}
