/** A thread's part in a pool. */
export type Assignment = { readonly program: string; readonly blocking?: boolean } & (
  | { readonly role: 'leader'; readonly input: unknown; readonly threads: number }
  | { readonly role: 'follower'; readonly shared: unknown; readonly board: Int32Array }
);

export type Start =
  | Assignment
  /** A spare thread starts with programs to load, and is sent its assignments. */
  | { readonly load: readonly string[] }
  /** A `FunctionPool`'s thread is sent the inputs of this file's function. */
  | { readonly serve: string };

export type Reply = { readonly output: unknown } | { readonly error: unknown };

/** What the leader tells the thread that started it. */
export type Report =
  | { readonly kind: 'recruit'; readonly count: number; readonly assignment: Assignment }
  | { readonly kind: 'progress'; readonly done: number; readonly total: number }
  | { readonly kind: 'output'; readonly output: unknown };
