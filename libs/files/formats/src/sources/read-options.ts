import type { Progress } from '#base/diagnostics';
import type { Wording } from '../advice.js';
import type { BadRowError } from '../bad-row.js';
import type { ReadableFormat } from '../registry.js';
import type { DateOrder, DecimalMark } from '../values/check.js';

export interface ReadOptions {
  readonly format?: ReadableFormat;
  /** This many last columns may be left out, and are then null. */
  readonly optionalColumns?: number;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly header?: boolean;
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** How hints and notes name a setting. By default, as a flag of `deepdive load`. */
  readonly wording?: Wording;
  /** If given, a bad row is passed to it and skipped, instead of ending the read. */
  readonly onBadRow?: (error: BadRowError) => void;
  /** Called for each interpretation of the file that the user may not expect. */
  readonly onNote?: (message: string) => void;
  readonly onProgress?: (progress: Progress) => void;
}
