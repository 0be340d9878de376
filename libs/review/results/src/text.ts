import { z } from 'zod';

/** PostgreSQL cannot store NUL, nor half a character. */
export const text = z.string().refine((value) => !/[\0\p{Cs}]/u.test(value), 'must be valid text');
