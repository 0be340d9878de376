/** Checks the values of one type. `isPlain` is the fast path, and `respell` takes the rest. */
export interface Check {
  /** True only if PostgreSQL reads these bytes as they were meant. False is always safe. */
  isPlain(bytes: Buffer, start: number, end: number): boolean;
  /** The value as PostgreSQL spells it. Throws a `Fault` if it is not of this type. */
  respell(text: string): string;
}

export type DecimalMark = '.' | ',';
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** How a source spells its values. */
export interface Conventions {
  /** Written by people: digits may be grouped, and `n/a` or nothing stands for a missing number. */
  readonly informal: boolean;
  /** Absent if the user has not set it and the first rows do not show it. */
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** Tells the user of an interpretation that they may not expect, once for each topic. */
  readonly note?: (topic: string, message: string) => void;
}

/** What programs write, read as PostgreSQL reads it. */
export const FORMAL: Conventions = { informal: false, decimal: '.', dateOrder: 'mdy' };
