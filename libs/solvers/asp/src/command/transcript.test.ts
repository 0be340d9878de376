import { runOnce } from '../wasm/run-once.js';
import { Transcript } from './transcript.js';

const PROGRAM = `#include <incmode>. #const imin = 2. #const imax = 2.
  { a; b }. :~ not a. [1] :~ not b. [1@2] p("\\n        }").`;

async function outputOf(...words) {
  let output = '';
  await runOnce({
    words: ['p.lp', ...words],
    files: new Map([['p.lp', Buffer.from(PROGRAM)]]),
    memoryLimit: 64,
    signal: new AbortController().signal,
    onStdout: (text) => (output += text),
    onStderr() {},
  });
  return output;
}

/** What is printed if clingo is stopped after `length` characters, which came 20 at a time. */
function cutShort(output, length) {
  const transcript = new Transcript();
  const pieces = output.slice(0, length).match(/[^]{1,20}/g);
  return (
    pieces.map((piece) => transcript.pass(piece)).join('') + transcript.summary('TIME LIMIT', 1)
  );
}

test('JSON that is cut short anywhere is closed, and its summary fits its models', async () => {
  const output = await outputOf('--outf=2');
  let report;
  for (let length = output.indexOf('"Witnesses"'); length <= output.length; length++) {
    report = JSON.parse(cutShort(output, length));
    const witnesses = report.Call.flatMap((call) => call.Witnesses ?? []);
    expect(report.Models.Number).toBe(witnesses.length);
    expect(report.Models.Costs).toEqual(witnesses.at(-1)?.Costs);
    expect(report.Calls).toBe(report.Call.length);
  }
  expect(report.Call).toEqual(JSON.parse(output).Call);
});

test('text that is cut short anywhere has whole models, and counts them', async () => {
  const output = await outputOf();
  for (let length = 20; length < output.indexOf('OPTIMUM'); length++) {
    const text = cutShort(output, length);
    const answers = text.match(/^Answer/gm)?.length ?? 0;
    expect(text.match(/^Answer.*\n.*\}"\).*\n/gm)?.length ?? 0).toBe(answers);
    expect(text).toContain(`TIME LIMIT   : 1\nModels       : ${answers}+\n`);
  }
});
