import type { Fact } from '#review/results';

/** `you said incorrect; rules say true`, or whichever part applies, or nothing. */
export function whoSaysWhat({ verdict, label }: Pick<Fact, 'verdict' | 'label'>): string {
  const parts = [verdict && `you said ${verdict}`, label !== null && `rules say ${label}`];
  return parts.filter(Boolean).join('; ');
}
