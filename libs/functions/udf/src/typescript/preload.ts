// NODE_OPTIONS has every Node process and thread that a UDF starts import this before its main
// module. Programs such as npm and deepdive itself get it too, so it loads nothing more until it
// knows that the main module is a user's script.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import type * as Prepare from './prepare.js';

const isLaunched = process.argv[1] === join(import.meta.dirname, 'launcher.js');
// The script sees the arguments that `node SCRIPT` would give it.
if (isLaunched) process.argv.splice(1, 2, resolve(process.argv[2]));

// Under `node -e`, the first argument is only an argument. A thread inherits the flag, but has a script.
const evaluates =
  isMainThread &&
  process.execArgv.some((flag) => /^(?:-e|-p|-pe|--eval|--print)(?:=|$)/.test(flag));
const program = evaluates ? '' : (process.argv[1] ?? '');
const isInstalled = /\/node_modules\/|\/dist\/(?:apps|libs)\//.test(program);
const isScript = /\.m?ts$/.test(program) || (/\.m?js$/.test(program) && !isInstalled);

function prepare(): Promise<string> {
  // prepare.ts and its imports, as scripts/bundle-udf-runtime.js bundles them. Importing them one by
  // one costs each process 18 ms more CPU time, or 2% of a run of the spouse example.
  const bundle = createRequire(import.meta.url)('./prepare.cjs') as typeof Prepare;
  return bundle.prepare(program, isLaunched);
}

/** The URL that the launcher imports to run the script. */
export const entryUrl = isScript ? await prepare() : undefined;
