/** How far a piece of work has come. */
export interface Progress {
  readonly unit: 'rows' | 'epochs' | 'rounds';
  readonly done: number;
  /** The share of the work that is done, from 0 to 1, if the total is known. */
  readonly fraction?: number;
}
