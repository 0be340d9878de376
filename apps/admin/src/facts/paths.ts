import type { FactKey } from '#review/results';
import { appPath } from '../api/index.js';

/** Stands for null in an address. A value that looks like it gets one more backslash. */
const NULL = '\\N';

export function factPath(app: string, relation: string, key: FactKey): string {
  const values = Object.entries(key).map(([column, value]) => [
    column,
    value === null ? NULL : value.replace(/^\\+N$/, '\\$&'),
  ]);
  return `${appPath(app, 'facts', relation)}?${new URLSearchParams(values)}`;
}

export function keyIn(parameters: URLSearchParams): FactKey {
  return Object.fromEntries(
    [...parameters].map(([column, value]) => [
      column,
      value === NULL ? null : value.replace(/^\\(\\+N)$/, '$1'),
    ]),
  );
}

export function searchPath(
  app: string,
  relation: string,
  parameters: Record<string, string> = {},
): string {
  const query = new URLSearchParams(parameters).toString();
  return appPath(app, 'search', relation) + (query && `?${query}`);
}
