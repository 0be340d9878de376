import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { simpleCommands, type SimpleCommand } from './command-line.js';
import {
  languageOfName,
  languageOfProgram,
  namesProgramFile,
  readHead,
  shebangOf,
  type Language,
} from './interpreter.js';
import { referencesIn, type References } from './references.js';
import { isFile, isFolder } from './search-path.js';

const LONGEST_SOURCE_BYTES = 1024 * 1024;
/** Files that never count: those outside the app, those that runs write, and installed packages. */
const UNTRACKED =
  /^(?:\.\.|run|\.deepdive)(?:\/|$)|(?:^|\/)(?:node_modules|site-packages|__pycache__|\.?venv)(?:\/|$)/;

/**
 * The files on which a command's output depends, relative to the app and sorted: those that it
 * names and, transitively, the app's files that they import, source or name in a string. `missing`
 * lists the program files that the command runs but that do not exist.
 */
export function udfFiles(command: string, folder: string): { files: string[]; missing: string[] } {
  const app = resolve(folder);
  const found = new Set<string>();
  const missing = new Set<string>();
  const isTracked = (path: string): boolean => !UNTRACKED.test(relative(app, path));

  // A name may be relative to the file, to the app, or to a folder that it or an importer names.
  function follow({ modules, texts }: References, roots: readonly string[]): string[] {
    const named = texts
      .flatMap((text) => pathsOf(text, roots))
      .filter(isFolder)
      .filter(isTracked);
    const folders = [...new Set([...roots, ...named])];
    const paths = [...modules, ...texts].flatMap((name) => pathsOf(name, folders));
    for (const path of paths.flatMap(expandPattern)) visit(path, folders);
    return named;
  }

  function visit(path: string, roots: readonly string[], language?: Language): void {
    if (found.has(path) || !isFile(path) || !isTracked(path)) return;
    found.add(path);
    language ??= languageOfName(path) ?? languageOfProgram(shebangOf(readHead(path))?.[0] ?? '');
    if (language === undefined) return;
    const own = dirname(path);
    const named = follow(referencesIn(readSource(path), language), [own, ...roots]);
    // If a script names a subfolder of its own folder but no file in it, assume that it reads them
    // all.
    for (const folder of named.filter((each) => own !== app && each.startsWith(`${own}/`))) {
      const files = filesIn(folder);
      if (files.some((file) => found.has(file) || languageOfName(file))) continue;
      for (const file of files) found.add(file);
    }
  }

  const commands = simpleCommands(command, app);
  const roots = [...new Set([app, ...commands.flatMap((each) => each.folder ?? [])])];
  for (const each of commands) {
    const program = programOf(each);
    if (program === undefined || each.folder === undefined) continue;
    const path = resolve(each.folder, program.file);
    visit(path, roots, program.language);
    if (!existsSync(path) && !each.follows) {
      missing.add(path.startsWith(`${app}/`) ? relative(app, path) : program.file);
    }
  }
  const { modules, texts } = referencesIn(command, 'shell');
  const words = commands.flatMap((each) => each.words.flatMap((word) => word.value ?? []));
  follow({ modules, texts: [...texts, ...words] }, roots);
  return {
    files: [...found].map((path) => relative(app, path)).sort(),
    missing: [...missing].sort(),
  };
}

/** The file that a command runs: its first word, or the script that follows an interpreter. */
function programOf({ words }: SimpleCommand): { file: string; language?: Language } | undefined {
  const [first, ...rest] = words.map((word) => word.value);
  if (first === undefined) return undefined;
  const language = languageOfProgram(first);
  if (language === undefined) return namesProgramFile(first) ? { file: first } : undefined;
  const file = rest.find((word) => !/^-[uBOex]+$/.test(word ?? ''));
  return file && !file.startsWith('-') ? { file, language } : undefined;
}

/** The paths that a string may mean. It may be the end of one, as in `HERE + '/names.txt'`. */
function pathsOf(text: string, folders: readonly string[]): string[] {
  const paths = folders.map((folder) => resolve(folder, `./${text}`));
  return isAbsolute(text) ? [resolve(text), ...paths] : paths;
}

/** The files that a path such as `dicts/*.txt` matches; any other path as it is. */
function expandPattern(path: string): string[] {
  const [, start, end] = /^([^*]*)\*([^*]*\.\w+)$/.exec(basename(path)) ?? [];
  // `*.py` would make every UDF depend on every other.
  if (end === undefined || (start === '' && languageOfName(path))) return [path];
  return filesIn(dirname(path)).filter(
    (file) => basename(file).startsWith(start) && file.endsWith(end),
  );
}

function filesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
    return names.map((name) => join(folder, name)).filter(isFile);
  } catch {
    return [];
  }
}

function readSource(path: string): string {
  try {
    return statSync(path).size <= LONGEST_SOURCE_BYTES ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}
