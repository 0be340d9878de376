import { closeSync, openSync, readSync } from 'node:fs';
import { basename, isAbsolute, resolve } from 'node:path';
import { builtFile } from '#base/installation';
import { quoteWord, simpleCommands } from './command-line.js';
import { foldersOf, folderWith, isExecutable, isFile } from './search-path.js';

export type Language = 'javascript' | 'python' | 'shell';

const LAUNCHER = builtFile('libs/functions/udf/src/typescript/launcher.ts');
const HEAD_BYTES = 8192;
const PYTHON = /^python[\d.]*$/;
const IMPORTS_KIT = /^\s*(?:from|import)\s.*\b(?:deepdive|ddlib)\b/m;

/** The language that a file's name stands for. */
export function languageOfName(path: string): Language | undefined {
  if (/\.(?:m?ts|[mc]?js)$/.test(path)) return 'javascript';
  if (path.endsWith('.py')) return 'python';
  return /\.(?:ba)?sh$/.test(path) ? 'shell' : undefined;
}

/** The language that an interpreter runs. */
export function languageOfProgram(program: string): Language | undefined {
  const name = basename(program);
  if (name === 'node') return 'javascript';
  if (PYTHON.test(name)) return 'python';
  return /^(?:ba|da|z)?sh$/.test(name) ? 'shell' : undefined;
}

/** The start of a file, or nothing if it cannot be read. Running the file reports that error. */
export function readHead(path: string): string {
  try {
    const file = openSync(path, 'r');
    const head = Buffer.alloc(HEAD_BYTES);
    const length = readSync(file, head);
    closeSync(file);
    return head.toString('utf8', 0, length);
  } catch {
    return '';
  }
}

/** The interpreter that a `#!` line names, and its arguments, without any `env`. */
export function shebangOf(head: string): string[] | undefined {
  const line = /^\uFEFF?#!\s*(?:\S*\/env\s+(?:-S\s*)?)?(\S.*)/.exec(head.split('\n', 1)[0])?.[1];
  return line?.trim().split(/\s+/);
}

/** The words to put before a file so that it runs, with or without an execute bit. */
export function interpreterOf(path: string, env: NodeJS.ProcessEnv): string[] {
  const head = readHead(path);
  const language = languageOfName(path);
  const [program, ...options] = shebangOf(head) ?? [];
  if (language === 'javascript') {
    const nodeOptions = program && languageOfProgram(program) === language ? options : [];
    return ['node', ...nodeOptions, ...(/\.m?ts$/.test(path) ? [LAUNCHER] : [])];
  }
  if (program === undefined) {
    if (language === 'python') return ['python3'];
    return head.includes('\0') ? [] : ['bash'];
  }
  const name = basename(program);
  // Older apps write `#!/bin/sh` on scripts that need bash, and name Pythons that are not
  // installed.
  if (name === 'sh') return ['bash', ...options];
  const installed = isAbsolute(program)
    ? isExecutable(program)
    : folderWith(program, foldersOf(env.PATH)) !== undefined;
  if (PYTHON.test(name) && (!installed || (name.startsWith('python2') && IMPORTS_KIT.test(head)))) {
    return ['python3', ...options];
  }
  return ['env', installed || !isAbsolute(program) ? program : name, ...options];
}

/** Whether a command's first word is a file: it has a slash, or a script's extension. */
export function namesProgramFile(word: string): boolean {
  return word.includes('/') || languageOfName(word) !== undefined;
}

/** The command line with each script that it runs preceded by its interpreter. */
export function withInterpreters(line: string, app: string, env: NodeJS.ProcessEnv): string {
  let [result, at] = ['', 0];
  for (const { words, folder } of simpleCommands(line, app)) {
    const program = words[0].value;
    const path = folder && program && namesProgramFile(program) && resolve(folder, program);
    const interpreter = path && isFile(path) ? interpreterOf(path, env) : [];
    // `node FILE.ts` gets the launcher too, since it starts sooner that way.
    const launcher =
      program === 'node' && /^(?!-).*\.m?ts$/.test(words.at(1)?.value ?? '') ? [LAUNCHER] : [];
    for (const [index, { start, end, source }] of words.entries()) {
      const before = ([interpreter, launcher][index] ?? []).map(quoteWord);
      result += line.slice(at, start) + [...before, source].join(' ');
      at = end;
    }
  }
  return result + line.slice(at);
}
