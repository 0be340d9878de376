import type { AnyNode } from 'acorn';
import type { MarkKind } from '../sample.js';
import { parseScript } from './expression.js';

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

/** Of a schema of tags, those whose values are words of the text. */
export function markKindsOf(schema: unknown): MarkKind[] {
  return Object.entries(Object(schema) as object).flatMap(([name, tag]) => {
    const { type, params, multiple } = Object(tag) as Record<string, unknown>;
    if (type !== 'parametric') return [];
    const roles = Array.isArray(params)
      ? params.map(String)
      : Object.keys(Object(params) as object);
    return [{ name, roles: roles.length > 0 ? roles : [''], multiple: multiple === true }];
  });
}

/** Those that an `ng-init` defines. */
export function definedMarkKinds(script: string): MarkKind[] {
  return script
    .split(/defineTags\s*\(/)
    .slice(1)
    .flatMap((rest) => markKindsOf(valueOf(parseScript(rest))));
}
