import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { packageFile } from '#base/installation';

function skipping(reason) {
  process.stderr.write(`Skipping tests: ${reason}\n`);
  return describe.skip;
}

/** `describe` for tests that need a system command. Under CI=true its absence is a failure. */
export function describeWithCommand(command) {
  if (spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0) return describe;
  if (process.env.CI !== 'true') return skipping(`${command} is not installed`);
  return (name) =>
    test(name, () => {
      throw new Error(`${command} is not installed, and CI must run every test`);
    });
}

/** A path in the public test data, which is kept beside the checkout. */
export function sharedData(path) {
  return resolve(process.env.DEEPDIVE_TEST_DATA ?? packageFile('../shared/data'), path);
}

/** A path in the checkout of HazyResearch/deepdive that DEEPDIVE_UPSTREAM names. */
export function upstream(path) {
  return resolve(process.env.DEEPDIVE_UPSTREAM ?? packageFile('../deepdive'), path);
}

/** `describe` for tests that read files which are not part of this project. */
export function describeWithFiles(...paths) {
  const missing = paths.find((path) => !existsSync(path));
  return missing ? skipping(`${missing} is absent`) : describe;
}
