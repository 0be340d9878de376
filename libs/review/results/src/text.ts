import { z } from 'zod';

/** A string that PostgreSQL can store: one with no NUL and no unpaired surrogate. */
export const text = z.string().refine((value) => !/[\0\p{Cs}]/u.test(value), 'must be valid text');
