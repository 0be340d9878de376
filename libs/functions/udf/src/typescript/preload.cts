// NODE_OPTIONS loads this into every Node process that a UDF starts, so it must cost the others
// nothing: it imports no more until it knows that the program is a user's script.

// Node calls runMain to start a program or a thread, and lets a preloaded file replace it.
const loader = process.getBuiltinModule('node:module') as { runMain: (program?: string) => void };
const { runMain } = loader;

loader.runMain = (program = process.argv[1]) => {
  const isInstalled = /\/node_modules\/|\/dist\/(?:apps|libs)\//.test(program);
  const isScript = /\.m?ts$/.test(program) || (/\.m?js$/.test(program) && !isInstalled);
  if (!isScript) return runMain(program);
  const { prepare } = module.require('./prepare.cjs') as {
    prepare: (program: string) => Promise<string>;
  };
  void prepare(program).then(runMain);
};
