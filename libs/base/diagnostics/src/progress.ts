/** How far a piece of work has come. */
export interface Progress {
  readonly unit: 'rows' | 'epochs' | 'rounds';
  readonly done: number;
  /** How much of the work that is, where the total is known. */
  readonly fraction?: number;
}
