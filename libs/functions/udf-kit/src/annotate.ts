import type { AnnotateOptions, Sentence } from '#functions/nlp';

/** Splits text into sentences and marks them up. The annotator loads on the first call. */
export async function annotate(text: string, options?: AnnotateOptions): Promise<Sentence[]> {
  const nlp = await import('#functions/nlp');
  return nlp.annotate(text, options);
}
