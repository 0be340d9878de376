// NODE_OPTIONS loads this into every Node process that a UDF starts, so it must cost the others
// nothing: it imports no more until it knows that the program is a user's script.

const program = process.argv[1] ?? '';
const isInstalled = /\/node_modules\/|\/dist\/(?:apps|libs)\//.test(program);

if (/\.m?ts$/.test(program) || (/\.m?js$/.test(program) && !isInstalled)) {
  const { prepare } = await import('./prepare.js');
  prepare(program);
}
