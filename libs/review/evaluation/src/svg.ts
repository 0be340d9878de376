export const FONT = 'DejaVu Sans';

export type Attributes = Readonly<Record<string, string | number>>;

function escaped(text: string): string {
  // XML allows no control characters.
  return text
    .replace(/[\p{Cc}\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escaped(`${value}`)}"`,
  );
  return `<${name}${pairs.join('')}>${children.join('')}</${name}>`;
}

export function text(words: string, attributes: Attributes): string {
  return element('text', attributes, escaped(words));
}

export function line(points: readonly (readonly [number, number])[], style: Attributes): string {
  return element('polyline', { points: points.join(' '), fill: 'none', ...style });
}
