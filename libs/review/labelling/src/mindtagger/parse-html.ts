export interface Element {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Node[];
  readonly line: number;
}

export type Node = Element | { readonly text: string; readonly line: number };

const TOKEN =
  /<!--[^]*?-->|<(\/?)([a-z][\w:-]*)((?:[^>"']|"[^"]*"|'[^']*')*)>|(?:\{\{[^]*?\}\}|[^<])+|</gi;
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+?)(?=\s|\/?$)))?/g;
const EMPTY = new Set(['br', 'hr', 'img', 'input', 'link', 'meta']);
const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: ' ',
  mdash: '—',
  ndash: '–',
  rarr: '→',
  larr: '←',
  hellip: '…',
};

const decode = (text: string): string =>
  text.replace(/&(?:#([1-9]\d{0,3})|([a-z]+));/g, (whole, code?: string, name = '') =>
    code
      ? String.fromCharCode(Number(code))
      : Object.hasOwn(ENTITIES, name as string)
        ? ENTITIES[name as string]
        : whole,
  );

/** Enough of HTML to find a template's directives. It forgives tags that are not closed. */
export function parseHtml(html: string): Element {
  const open: Element[] = [{ name: '', attributes: new Map(), children: [], line: 1 }];
  let line = 1;
  for (const [token, closing, tag, rest] of html.matchAll(TOKEN)) {
    const name = tag?.toLowerCase();
    if (closing) {
      const at = open.findLastIndex((element) => element.name === name);
      if (at > 0) open.length = at;
    } else if (name) {
      const attributes = new Map(
        [...rest.matchAll(ATTRIBUTE)].map(([, key, ...values]) => [
          key.toLowerCase().replace(/^(?:data|x)-/, ''),
          decode(values.find(Boolean) ?? ''),
        ]),
      );
      const element = { name, attributes, children: [], line };
      open.at(-1)!.children.push(element);
      if (!EMPTY.has(name) && !rest.endsWith('/')) open.push(element);
    } else if (!token.startsWith('<!--')) open.at(-1)!.children.push({ text: decode(token), line });
    line += token.split('\n').length - 1;
  }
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
