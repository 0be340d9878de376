/** What a thread of a pool is to do: lead the program, or run chunks for the leader. */
export type Assignment = { readonly program: string; readonly blocking?: boolean } & (
  | { readonly role: 'leader'; readonly input: unknown; readonly threads: number }
  | { readonly role: 'follower'; readonly shared: unknown; readonly board: Int32Array }
);

export type ThreadData =
  | Assignment
  /** A spare thread: it loads these programs ahead of time, and then waits for assignments. */
  | { readonly load: readonly string[] }
  /** A `FunctionPool`'s thread: it calls this file's default export on each input it is sent. */
  | { readonly serve: string };

export type Reply = { readonly output: unknown } | { readonly error: unknown };

/** What the leader tells the thread that started it. */
export type LeaderMessage =
  | { readonly kind: 'start-followers'; readonly count: number; readonly assignment: Assignment }
  | { readonly kind: 'progress'; readonly done: number; readonly total: number }
  | { readonly kind: 'output'; readonly output: unknown };
