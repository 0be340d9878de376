import { availableParallelism } from 'node:os';
import { UserError } from '#base/diagnostics';

/** What an app's scripts and UDFs find in their environment. */
export function appEnvironment(folder: string, databaseUrl: string): NodeJS.ProcessEnv {
  return { DEEPDIVE_APP: folder, APP_HOME: folder, DEEPDIVE_DB_URL: databaseUrl };
}

/** How many processes or threads share a task's work. */
export function processCount(): number {
  const wanted = process.env.DEEPDIVE_NUM_PROCESSES;
  if (!wanted) return availableParallelism();
  if (/^[1-9]\d{0,3}$/.test(wanted)) return Number(wanted);
  throw new UserError(`DEEPDIVE_NUM_PROCESSES must be a whole number above 0, not ${wanted}`);
}
