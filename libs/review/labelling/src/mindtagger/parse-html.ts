// parse5 marks its tokenizer as internal, so package.json pins its version.
import { Tokenizer, type Token } from 'parse5';

export interface Element {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Node[];
  readonly line: number;
}

export type Node = Element | { readonly text: string; readonly line: number };

/** An AngularJS expression in text or in an attribute, as in `{{item.p<q}}`. */
const INTERPOLATION = /\{\{[^]*?\}\}/g;
/** The elements that have no end tag. */
const VOID = new Set(['br', 'hr', 'img', 'input', 'link', 'meta']);

function elementOf({ tagName, attrs, location }: Token.TagToken): Element {
  // AngularJS reads `data-ng-if` and `x-ng-if` as `ng-if`.
  const attributes = new Map(
    attrs.map(({ name, value }) => [name.replace(/^(?:data|x)-/, ''), value]),
  );
  return { name: tagName, attributes, children: [], line: location!.startLine };
}

/**
 * Nests a template's elements as they are written, and forgives tags that are not closed. We use
 * only parse5's tokenizer, because a browser's rules for the tree would lose directives: they move
 * a `<span ng-repeat>` out of its table, and ignore the slash of a custom `<x/>`.
 */
export function parseHtml(html: string): Element {
  const open: Element[] = [{ name: '', attributes: new Map(), children: [], line: 1 }];
  // The tokenizer gives words and spaces separately, so they are joined until the next tag.
  let run: { text: string; line: number } | undefined;
  const endRun = (): void => (run = undefined);
  const addText = ({ chars, location }: Token.CharacterToken): void => {
    if (!run) open.at(-1)!.children.push((run = { text: '', line: location!.startLine }));
    run.text += chars;
  };
  const tokenizer = new Tokenizer(
    { sourceCodeLocationInfo: true },
    {
      onStartTag(tag) {
        endRun();
        const element = elementOf(tag);
        open.at(-1)!.children.push(element);
        if (!tag.selfClosing && !VOID.has(element.name)) open.push(element);
      },
      onEndTag({ tagName }) {
        endRun();
        const at = open.findLastIndex(({ name }) => name === tagName);
        if (at > 0) open.length = at;
      },
      onCharacter: addText,
      onWhitespaceCharacter: addText,
      onNullCharacter: addText,
      onComment: endRun,
      onDoctype: endRun,
      onEof: endRun,
    },
  );
  // A `<` within an expression starts no tag.
  tokenizer.write(
    html.replace(INTERPOLATION, (text) => text.replaceAll('<', '&lt;')),
    true,
  );
  return open[0];
}

/** An element, and all those inside it. */
export const elementsOf = (element: Element): Element[] => [
  element,
  ...element.children.flatMap((child) => ('name' in child ? elementsOf(child) : [])),
];

/** AngularJS takes a directive as a tag, an attribute or a class. */
export const isDirective = ({ name, attributes }: Element, directive: string): boolean =>
  name === directive ||
  attributes.has(directive) ||
  !!attributes.get('class')?.split(/\s+/).includes(directive);
