import { join, resolve } from 'node:path';
import { z } from 'zod';
import { UserError } from '#base/diagnostics';
import { DEFAULT_PORT, homeFolder } from '#base/installation';
import { processCount } from '#store/project';
import { EMBEDDED_CATALOG, resolveCatalogUrl } from './catalog-url.js';

/** A fleet process's settings. */
export abstract class FleetConfig {
  abstract readonly catalogUrl: string;
  /** Whether the catalog is on this user's embedded server, as their apps' own databases are. */
  abstract readonly embedded: boolean;
  /** Without it, the queue is in the catalog's database. */
  abstract readonly redisUrl?: string;
  abstract readonly host: string;
  abstract readonly port: number;
  abstract readonly processes: number;
  abstract readonly tags: readonly string[];
  abstract readonly leaseSeconds: number;
  abstract readonly codeBytes: number;
  abstract readonly inputBytes: number;
  /** Whether the controller has its workers in its own process. */
  abstract readonly standalone?: boolean;
  /** Whether a UDF's worker tag is ignored, as it is in a local run. */
  abstract readonly offersAllTags?: boolean;
  /** Where copies of apps go. */
  abstract readonly workFolder: string;
}

const whole = (least: number, most: number, fallback: number): z.ZodType<number> => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce
    .number({ error })
    .int({ error })
    .min(least, { error })
    .max(most, { error })
    .default(fallback);
};

const VARIABLES = z.object({
  DEEPDIVE_CATALOG_URL: z
    .string({
      error:
        "must name the controller's database, as postgresql://USER:PASSWORD@HOST/DATABASE, or be `embedded`",
    })
    .regex(/^postgres(ql)?:\/\/|^embedded$/),
  DEEPDIVE_REDIS_URL: z
    .url({ protocol: /^rediss?$/, error: 'must be like redis://HOST:6379' })
    .optional(),
  DEEPDIVE_HOST: z.string().default('127.0.0.1'),
  DEEPDIVE_PORT: whole(0, 65_535, DEFAULT_PORT),
  DEEPDIVE_WORKER_TAGS: z
    .string()
    .regex(/^[a-z0-9_-]{1,40}(?:, *[a-z0-9_-]{1,40})*$/, 'must be lower-case words between commas')
    .optional(),
  DEEPDIVE_LEASE_SECONDS: whole(2, 3600, 30),
  DEEPDIVE_MAX_CODE_MB: whole(1, 2 ** 20, 256),
  DEEPDIVE_MAX_INPUT_MB: whole(1, 2 ** 30, 102_400),
  DEEPDIVE_WORK_FOLDER: z.string().optional(),
});

/**
 * The variables that an app's programs must not inherit, since they give access to the catalog, the
 * queue or the API.
 */
const PRIVATE = /^DEEPDIVE_(?:CATALOG_URL|REDIS_URL|TOKEN|CONTROLLER|DB_URL|APP)$/;

/** Reads the environment, and takes the secrets out of it. `defaults` fill what is not set. */
export async function readFleetConfig(defaults: NodeJS.ProcessEnv = {}): Promise<FleetConfig> {
  const set = Object.fromEntries(Object.entries(process.env).filter(([, value]) => value));
  const { data, error } = VARIABLES.safeParse({ ...defaults, ...set });
  if (!data)
    throw new UserError(
      error.issues.map(({ path, message }) => `${path.join()} ${message}`).join('\n'),
    );
  if (process.env.PGPASSWORD) {
    throw new UserError("PGPASSWORD is set, and apps' programs would inherit it", {
      hint: 'put the password in DEEPDIVE_CATALOG_URL instead',
    });
  }
  for (const name of Object.keys(process.env)) if (PRIVATE.test(name)) delete process.env[name];
  return {
    catalogUrl: await resolveCatalogUrl(data.DEEPDIVE_CATALOG_URL),
    embedded: data.DEEPDIVE_CATALOG_URL === EMBEDDED_CATALOG,
    redisUrl: data.DEEPDIVE_REDIS_URL,
    host: data.DEEPDIVE_HOST,
    port: data.DEEPDIVE_PORT,
    processes: processCount(),
    tags: [...new Set(data.DEEPDIVE_WORKER_TAGS?.split(/, */))],
    leaseSeconds: data.DEEPDIVE_LEASE_SECONDS,
    codeBytes: data.DEEPDIVE_MAX_CODE_MB * 2 ** 20,
    inputBytes: data.DEEPDIVE_MAX_INPUT_MB * 2 ** 20,
    workFolder: resolve(data.DEEPDIVE_WORK_FOLDER ?? join(homeFolder(), 'work')),
  };
}
