export interface SourceFile {
  /** The name that messages show. */
  readonly name: string;
  readonly text: string;
}

/** Offsets into a source file's text, in UTF-16 units; `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** A stable kebab-case name for the kind of problem. */
  readonly code: string;
  readonly message: string;
  readonly range: Range;
  /** The likely fix. */
  readonly hint?: string;
}
