import type { Shape } from '../columns.js';

/** How rows are encoded as lines. */
export interface Protocol {
  readonly split: (line: string) => string[];
  /** The field's value, which has yet to be checked against its type. */
  readonly parse: (field: string, shape: Shape) => unknown;
  /** The field for a value that has been checked. */
  readonly print: (value: unknown, shape: Shape) => string;
  readonly join: (fields: readonly string[], names: readonly string[]) => string;
}
