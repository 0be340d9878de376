import { z } from 'zod';
import type { Role } from './schemas.js';

export interface Route {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly path: string;
  /** The lowest role that may call it; null if it needs no token. */
  readonly role: Role | null;
  readonly summary: string;
  /** The path's parameters, together with the query's (for GET and DELETE) or the body's fields. */
  readonly input: z.ZodObject;
  readonly output: z.ZodType;
  /** The media types of the request's body and the response's, if they are not JSON. */
  readonly takes?: string;
  readonly gives?: string;
}

/** `call` is the method and the path, as in `GET /api/v1/runs/:id`. */
export const route = <Input extends z.ZodRawShape, Output extends z.ZodType>(
  call: `${Route['method']} /${string}`,
  role: Route['role'],
  summary: string,
  input: Input,
  output: Output,
  bodies: Pick<Route, 'takes' | 'gives'> = {},
): Route & { input: z.ZodObject<Input, z.core.$strict>; output: Output } => {
  const [method, path] = call.split(' ') as [Route['method'], string];
  return { method, path, role, summary, input: z.strictObject(input), output, ...bodies };
};

export const hasQuery = ({ method }: Route): boolean => method === 'GET' || method === 'DELETE';

export const count = z.coerce
  .number<number>()
  .int()
  .min(0)
  .max(2 ** 31 - 1);
export const limit = count.min(1).max(1000).default(100);
export const paging = { limit, offset: count.default(0) };
export const probability = z.coerce.number<number>().min(0).max(1);
/** A Boolean, which arrives as text in a query string. */
export const flag = z.union([z.boolean(), z.stringbool()]).default(false);
export const ok = z.object({ ok: z.literal(true) });
