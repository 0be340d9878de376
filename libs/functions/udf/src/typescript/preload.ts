// NODE_OPTIONS has every Node process and thread that a UDF starts import this before its main
// module. Programs such as npm and deepdive itself get it too, so it loads nothing more until it
// knows that the main module is a user's script.
import { join, resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';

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

/** The URL that the launcher imports to run the script. */
export const entryUrl = isScript
  ? await (await import('./prepare.js')).prepare(program, isLaunched)
  : undefined;
