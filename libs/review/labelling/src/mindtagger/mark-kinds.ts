import type { MarkKind } from '../sample.js';

/** The parametric tags of a Mindtagger tag schema: those whose values are words of the text. */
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
