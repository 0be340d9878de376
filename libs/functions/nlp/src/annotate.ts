import type { Sentence } from './sentence.js';

export interface AnnotateOptions {
  /** Whether to parse dependencies. The default is true. */
  readonly dependencies?: boolean;
}

/** Marks up English text with the embedded annotator, which is loaded on first use. */
export async function annotate(text: string, options: AnnotateOptions = {}): Promise<Sentence[]> {
  if (typeof text !== 'string') {
    throw new TypeError(`annotate takes a string, not ${text === null ? 'null' : typeof text}`);
  }
  const { markUp } = await import('./annotator/mark-up.js');
  return markUp(text, options.dependencies ?? true);
}
