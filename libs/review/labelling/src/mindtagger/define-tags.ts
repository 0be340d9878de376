import type { AnyNode } from 'acorn';
import type { MarkKind } from '../sample.js';
import { parseScript } from './expression.js';
import { markKindsOf } from './mark-kinds.js';

/** The value of a literal, read from its syntax tree so that no code is run. */
function valueOf(node: AnyNode | null): unknown {
  if (node?.type === 'Literal') return node.value;
  if (node?.type === 'ArrayExpression') return node.elements.map(valueOf);
  if (node?.type !== 'ObjectExpression') return undefined;
  const properties = node.properties.filter((each) => each.type === 'Property');
  return Object.fromEntries(
    properties.map(({ key, value }) => [
      key.type === 'Identifier' ? key.name : String(valueOf(key)),
      valueOf(value),
    ]),
  );
}

/** The parametric tags that an `ng-init` script declares by calling `defineTags({…})`. */
export function definedMarkKinds(script: string): MarkKind[] {
  return script
    .split(/defineTags\s*\(/)
    .slice(1)
    .flatMap((rest) => markKindsOf(valueOf(parseScript(rest))));
}
