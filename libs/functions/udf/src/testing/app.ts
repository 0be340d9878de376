import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { runUdf } from '../index.js';

const made = [];
afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** An app in a folder whose name would break a careless shell. No file has an execute bit. */
export function appWith(files = {}) {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'udf-test-')));
  made.push(parent);
  const folder = join(parent, `Ann's "new" $app #1`);
  mkdirSync(folder);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function contextOf(folder, overrides = {}) {
  const stderr = [];
  const onStderr = (line) => stderr.push(line);
  return { folder, env: {}, signal: new AbortController().signal, onStderr, stderr, ...overrides };
}

/** `'id text, at int'` as columns. */
export function columns(declaration) {
  return declaration.split(', ').map((column) => {
    const [name, ...type] = column.split(' ');
    return { name, type: type.join(' ') };
  });
}

export function udfOf(command, { format = 'tsj', over = 'word text', returns = over } = {}) {
  return { name: 'f', command, format, inputs: columns(over), outputs: columns(returns) };
}

export async function* chunksOf(...texts) {
  for (const text of texts) yield Buffer.from(text);
}

export async function textOf(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all).toString();
}

/** The COPY text that a command in a new app gives for some COPY text. */
export function run(command, files, input, options = {}) {
  const context = contextOf(appWith(files), options.context);
  return textOf(runUdf(udfOf(command, options), chunksOf(input), context));
}

export function failureOf(promise) {
  return promise.then(
    (output) => Promise.reject(new Error(`It did not fail, but gave ${JSON.stringify(output)}`)),
    (error) => error,
  );
}

/** A TypeScript UDF with one text column, `word`, on each side. */
export function typescriptUdf(extract, before = '') {
  return `import { extractor } from 'deepdive-ts/udf';
${before}
export default extractor({ input: { word: 'text' }, output: { word: 'text' } }, ${extract});`;
}

/** A Python UDF with one text column, `word`, on each side. */
export function pythonUdf(...body) {
  return `#!/usr/bin/env python
from deepdive import *
import os, sys
@tsj_extractor
@returns(lambda word="text": [])
def extract(word="text"):
${body.map((line) => `    ${line}\n`).join('')}`;
}
