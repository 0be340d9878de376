// The runner starts a TypeScript file as `node launcher.js SCRIPT ARGUMENTS…`. Without module hooks,
// Node has no documented way to swap its main module for another file, so this stands in as the main
// module and imports the script's compiled copy (see link-program.ts). If the script needs the hooks
// after all, they make the script itself the main module, and this file is never loaded.
import { entryUrl } from './preload.js';

if (entryUrl === undefined) throw new Error(`${process.argv[1]} is not a TypeScript file`);
await import(entryUrl);
