import { z } from 'zod';
import { text } from './text.js';

export const places = z.array(z.int().min(0)).describe('Places of words, from 0.');

/** Words that a person has marked in a text. */
export const mark = z.object({
  name: text.max(200),
  spans: z
    .array(z.object({ role: text.max(200), words: places.max(1000) }))
    .min(1)
    .max(6),
});
