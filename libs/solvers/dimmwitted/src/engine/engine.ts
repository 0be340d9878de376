declare const takes: unique symbol;

/** A registered function, which takes a shared value of type `Shared`. */
export interface Handle<Shared = void> {
  readonly [takes]: (shared: Shared) => void;
}

/**
 * Data and a model, open for functions to sweep. `Vector` is a `Float64Array` for dense data and a
 * `SparseVector` for sparse. A function may change the model, and must not change the data. Unless
 * the engine is `single-thread`, it may use only its parameters and JavaScript's own globals.
 */
export interface Engine<Vector> {
  registerRow<Shared = void>(
    fn: (row: Vector, model: Float64Array, shared: Shared, index: number) => number | void,
  ): Handle<Shared>;

  registerColumn<Shared = void>(
    fn: (column: Vector, index: number, model: Float64Array, shared: Shared) => number | void,
  ): Handle<Shared>;

  /** `rows` has the row of each of the column's entries, in the same order. */
  registerColumnToRow<Shared = void>(
    fn: (
      column: Vector,
      index: number,
      rows: readonly Vector[],
      model: Float64Array,
      shared: Shared,
    ) => number | void,
  ): Handle<Shared>;

  /**
   * Sets how the model's replicas are merged after `handle` has run. The default is their mean.
   * `fn` gets the model as it was before the epoch, and must overwrite it. It runs on the calling
   * thread.
   */
  registerAverage(
    handle: Handle<never>,
    fn: (replicas: readonly Float64Array[], model: Float64Array) => void,
  ): void;

  /**
   * Runs one epoch, updates the model that `open` was given, and gives the sum of what the function
   * returned. `shared` is copied to each thread. Calls run one after another.
   */
  exec<Shared>(handle: Handle<Shared>, shared: NoInfer<Shared>): Promise<number>;
  exec(handle: Handle): Promise<number>;

  /** Ends the threads, and with them any `exec` under way. Idle threads keep no process alive. */
  close(): Promise<void>;
}
