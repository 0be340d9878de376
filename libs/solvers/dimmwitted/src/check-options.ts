import { inspect } from 'node:util';
import { z } from 'zod';
import { refuseUnknownOptions, UserError } from '#base/diagnostics';

const MOST_THREADS = 1024;

export const REPLICATION = {
  modelReplication: z.enum(['single-thread', 'per-core', 'per-node', 'per-machine']).optional(),
  dataReplication: z.enum(['sharding', 'full']).optional(),
  threads: z.int().min(1).max(MOST_THREADS).optional(),
  nodes: z.int().min(1).optional(),
};

/** Validates options at run time, for callers in plain JavaScript, and fills in defaults. */
export function checkOptions<Shape extends z.ZodRawShape>(
  options: object | undefined,
  shape: Shape,
): z.output<z.ZodObject<Shape>> {
  if (options && typeof options === 'object') refuseUnknownOptions(options, Object.keys(shape));
  const result = z.object(shape).safeParse(options ?? {}, { reportInput: true });
  if (result.success) return result.data;
  const [{ path, input, message }] = result.error.issues;
  const subject = path.length > 0 ? `the option \`${String(path[0])}\`` : 'the options';
  throw new UserError(`${subject} cannot be ${inspect(input)}: ${message.replace(/^.*?: /, '')}`);
}
