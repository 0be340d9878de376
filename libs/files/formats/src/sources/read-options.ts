import type { BadRowError } from '../bad-row.js';
import type { RowFormat } from '../row-format.js';
import type { DateOrder, DecimalMark } from '../values/check.js';

export interface ReadOptions {
  readonly format?: RowFormat;
  /** This many last columns may be left out, and are then null. */
  readonly optionalColumns?: number;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly header?: boolean;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** With this, a bad row is skipped. */
  readonly onBadRow?: (error: BadRowError) => void;
  /** Hears of each reading that the user may not expect. */
  readonly onNote?: (message: string) => void;
  readonly onProgress?: (progress: { rows: number; bytes: number; totalBytes?: number }) => void;
}
