import { ErrorCodes, parseFragment, type DefaultTreeAdapterTypes as Html } from 'parse5';

export interface Element {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Node[];
  readonly line: number;
}

export type Node = Element | { readonly text: string; readonly line: number };

/** An AngularJS expression in text or in an attribute, as in `{{item.p<q}}`. */
const INTERPOLATION = /\{\{[^{}]*\}\}/g;

/**
 * HTML ignores the slash of `<x/>` unless `x` is a void element such as `br`, so whatever follows
 * would become its content. Templates mean an empty element, so this rewrites each as `<x></x>`.
 */
function expandSelfClosingTags(html: string): string {
  let [expanded, copied] = ['', 0];
  parseFragment(html, {
    onParseError({ code, startOffset, endOffset }) {
      if (code !== ErrorCodes.nonVoidHtmlElementStartTagWithTrailingSolidus) return;
      const [name] = html.slice(startOffset + 1, endOffset).split(/[\s/]/, 1);
      expanded += `${html.slice(copied, endOffset - '/>'.length)}></${name}>`;
      copied = endOffset;
    },
  });
  // The parser took all that follows a `<script/>` or `<textarea/>` for text, so look again.
  return copied === 0 ? html : expandSelfClosingTags(expanded + html.slice(copied));
}

/** Comments are dropped. An element that HTML implies, such as `tbody`, gets its parent's line. */
function childrenOf(parent: Html.ParentNode, parentLine: number): Node[] {
  const { childNodes } = 'content' in parent ? parent.content : parent;
  return childNodes.flatMap((node): Node | [] => {
    const line = node.sourceCodeLocation?.startLine ?? parentLine;
    if ('value' in node) return { text: node.value, line };
    if (!('tagName' in node)) return [];
    // AngularJS reads `data-ng-if` and `x-ng-if` as `ng-if`.
    const attributes = new Map(
      node.attrs.map(({ name, value }) => [name.replace(/^(?:data|x)-/, ''), value]),
    );
    return { name: node.tagName, attributes, children: childrenOf(node, line), line };
  });
}

/** Parses a template as a browser would, but for self-closing tags and a `<` within `{{…}}`. */
export function parseHtml(html: string): Element {
  const escaped = html.replace(INTERPOLATION, (text) => text.replaceAll('<', '&lt;'));
  const fragment = parseFragment(expandSelfClosingTags(escaped), { sourceCodeLocationInfo: true });
  return { name: '', attributes: new Map(), children: childrenOf(fragment, 1), line: 1 };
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
