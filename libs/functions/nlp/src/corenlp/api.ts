// CoreNLP's JSON, as far as we read or write it.

export interface Edge {
  readonly dep: string;
  /** Token numbers count from 1, and 0 is the root. */
  readonly governor: number;
  readonly dependent: number;
}

export interface ApiSentence {
  readonly index: number;
  readonly tokens: readonly Readonly<Record<string, unknown>>[];
  /** Each dependency graph is a list of edges, under a name that depends on the version. */
  readonly [graph: string]: unknown;
}

export interface ApiDocument {
  readonly sentences: readonly ApiSentence[];
}
