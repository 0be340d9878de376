// Prints the public interface of a built package, one item a line, sorted:
//
//   node test/support/interface/list.js PACKAGE_FOLDER [KIND...]
//
// Each line is the line of the item that it belongs to, and one word more:
//
//   .name        a field or a member
//   =value       one of a fixed set of choices
//   {kind=x}     the variant of a union whose field `kind` is x
//   arg2         the second argument
//   input        what callers give
//   output       what callers get
//
// An input that callers must give ends in `(required)`, and an output that may be absent in
// `(optional)`. What follows a `#` is only for the reader.
import { resolve } from 'node:path';

const KINDS = {
  command: () => import('./commands.js'),
  package: () => import('./package-exports.js'),
  python: () => import('./python-kit.js'),
  route: () => import('./routes.js'),
};

const [folder, ...wanted] = process.argv.slice(2);
const root = resolve(folder);
const lines = new Set();
for (const kind of wanted.length > 0 ? wanted : Object.keys(KINDS)) {
  const { list } = await KINDS[kind]();
  for await (const line of list(root)) lines.add(`${kind} ${line}`);
}
// A field that one variant of a union requires and another does not is not required.
for (const line of lines) lines.delete(`${line} (required)`);
console.log([...lines].sort().join('\n'));
