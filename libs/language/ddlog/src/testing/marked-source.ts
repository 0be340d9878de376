import { compileProgram } from '../index.js';

const RUNTIMES = {
  asp: { takes: 'relations', endings: ['lp'] },
  lookup: { takes: 'rows', endings: ['lookup'] },
};

const compileWithRuntimes = (source) => compileProgram(source, RUNTIMES);

/** Takes the «marks» out of a text, and gives the ranges that they were around. */
function unmark(marked) {
  const ranges = [];
  const text = marked.replace(/«([^»]*)»/g, (_, inside, at) => {
    const start = at - 2 * ranges.length;
    ranges.push({ start, end: start + inside.length });
    return inside;
  });
  return { source: { name: 'app.ddlog', text }, ranges };
}

/** Expects just these diagnostics, each `[code, part of its message or hint]`, at the marks. */
export function expectMarked(marked, expected, compile = compileWithRuntimes) {
  const { source, ranges } = unmark(marked);
  const result = compile(source);
  const found = result.diagnostics.map(({ code, range, message, hint }) => {
    return { code, range, words: `${message}\n${hint}` };
  });
  expect(found).toEqual(
    expected.map(([code, words = ''], index) => {
      return { code, range: ranges[index], words: expect.stringContaining(words) };
    }),
  );
  return result;
}

export function compiled(text) {
  const { program, diagnostics } = compileWithRuntimes({ name: 'app.ddlog', text });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return program;
}
