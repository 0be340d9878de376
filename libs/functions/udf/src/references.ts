import { basename, join } from 'node:path';
import { importCandidates } from './typescript/import-candidates.js';
import type { Language } from './interpreter.js';
import { writtenFiles } from './written-files.js';

/** The files that a source file may refer to. Its comments are ignored. */
export interface References {
  /** The paths at which its imports may be found. */
  readonly modules: readonly string[];
  /** Its strings, any of which may name a file or a folder. */
  readonly texts: readonly string[];
}

const QUOTED = String.raw`'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"`;
const TOKENS = {
  // Comments and regular expressions are matched so that the quotes within them start no string.
  javascript: new RegExp(
    String.raw`(${QUOTED}|\x60(?:[^\x60\\]|\\.)*\x60)|//[^\n]*|/\*.*?\*/|` +
      String.raw`/(?<=[(,=:[!&|?>]\s*/)(?:[^/\\\n[]|\\.|\[(?:[^\]\\\n]|\\.)*\])+/`,
    'gs',
  ),
  python: new RegExp(String.raw`""".*?"""|'''.*?'''|(${QUOTED})|#[^\n]*`, 'gs'),
  shell: /('[^']*'|"(?:[^"\\]|\\.)*")|\\.|(?<=^|\s)#[^\n]*/gs,
};
const PLACEHOLDER = /\$?\{[^}]*\}|%s/;
const PYTHON_IMPORT =
  /(?:^|[;:])[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]*(\([^)]*\)|[ \t*][^\n;]*)/gm;
const LONGEST_PATH = 255;

export function referencesIn(source: string, language: Language): References {
  const strings: string[] = [];
  const code = source.replace(TOKENS[language], (_token, quoted?: string) => {
    if (quoted) strings.push(quoted.slice(1, -1));
    return language === 'shell' && quoted ? quoted : ' ';
  });
  const uncommented = source.replace(TOKENS[language], (_token, quoted?: string) => quoted ?? ' ');
  const written = writtenFiles(uncommented, language);
  const paths = (texts: readonly string[]): string[] =>
    [...new Set(texts)].filter((text) => mayBeInput(text) && !written.has(basename(text)));
  const pieces = strings.flatMap((text) => text.split(PLACEHOLDER));
  switch (language) {
    case 'javascript': {
      const relative = pieces.filter((text) => /^\.\.?(?:\/|$)/.test(text));
      const nested = strings.flatMap((text) => text.match(/(?<=\$\{[^}]*['"])[^'"}]+/g) ?? []);
      return { modules: relative.flatMap(importCandidates), texts: paths([...pieces, ...nested]) };
    }
    case 'python':
      return { modules: pythonImports(code), texts: paths(pieces) };
    case 'shell': {
      const words = code.split(/\$\w+|[\s"'`;&|<>(){}=]/);
      const modules = [...code.matchAll(/\bpython[\d.]*\s+(?:-\w+\s+)*?-m\s*([\w.]+)/g)];
      return {
        modules: modules.flatMap(([, name]) => pythonModuleFiles(`${name}.__main__`)),
        texts: paths([...words, ...pieces.flatMap((text) => text.split(/\$\w+|\)/))]),
      };
    }
  }
}

function mayBeInput(text: string): boolean {
  return text !== '' && text.length <= LONGEST_PATH;
}

function pythonImports(code: string): string[] {
  return [...code.replace(/\\\r?\n/g, ' ').matchAll(PYTHON_IMPORT)].flatMap(([, from, list]) => {
    const names = list.split(',').map((item) => /[\w.]+/.exec(item)?.[0] ?? '');
    // In `from a import b`, b may be a module of the package a.
    const prefix = from === undefined ? '' : from.replace(/(?<=\w)$/, '.');
    return names.flatMap((name) => pythonModuleFiles(prefix + name));
  });
}

/** The files of a module and of the packages above it. */
function pythonModuleFiles(module: string): string[] {
  const dots = module.length - module.replace(/^\.+/, '').length;
  let path = '../'.repeat(Math.max(0, dots - 1));
  const files = dots > 0 ? [join(path, '__init__.py')] : [];
  for (const part of module.split('.').filter(Boolean)) {
    path = join(path, part);
    files.push(`${path}.py`, join(path, '__init__.py'));
  }
  return files;
}
