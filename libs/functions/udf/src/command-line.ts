import { resolve } from 'node:path';

/** A word of a bash command line. */
export interface Word {
  readonly start: number;
  readonly end: number;
  /** As written, but with the app's folder quoted, since it may hold spaces or quotes. */
  readonly source: string;
  /** The word after quote removal and expansion. Absent if that is known only at run time. */
  readonly value?: string;
}

/** A program and its arguments, without the assignments before it or its redirections. */
export interface SimpleCommand {
  readonly words: readonly Word[];
  /** The working directory, after any `cd`. Absent if that is known only at run time. */
  readonly folder?: string;
  /** Whether an earlier command has run, and may have written the files that this one names. */
  readonly follows: boolean;
}

const BLANK = /(?:[ \t]|\\\n|#.*)+/y;
const REDIRECTION = /(?:\d*(?:<<<|>>|[<>][&|]?)|&>>?)(?!\()/y;
const SEPARATOR = /&&|\|\||\|&?|[<>]?\(|[;&)\n]/y;
const HERE_DOCUMENT = /\d*<<(?!<)/y;
const WORD_END = /[ \t\n;&|<>()]/;
const VARIABLE = /\$(?:(\w+)|\{(\w+)\})/y;
const SUBSTITUTION = /\$?\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\$\{[^}]*\}|`[^`]*`/y;
const ANSI_QUOTE = /\$'(?:[^'\\]|\\.)*'/sy;
const BEFORE_PROGRAM = /^(?:\w+\+?=|(?:[!{]|if|then|elif|else|while|until|do|time|exec)$)/;
const APP_VARIABLES = new Set(['DEEPDIVE_APP', 'APP_HOME']);

export function quoteWord(text: string): string {
  return /^[\w/.,:+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * The simple commands of a bash command line, as far as they are known without running it. Parsing
 * stops at a here-document or a `case`, whose text would be mistaken for commands.
 */
export function simpleCommands(line: string, app: string): SimpleCommand[] {
  const commands: SimpleCommand[] = [];
  const enclosing: (string | undefined)[] = [];
  let folder: string | undefined = app;
  let follows = false;
  let words: Word[] = [];
  let redirected = false;
  let at = 0;

  const take = (pattern: RegExp): string | undefined => {
    const text = matchAt(pattern, line, at)?.[0];
    at += text?.length ?? 0;
    return text;
  };
  const endCommand = (separator: string): void => {
    const [program, target] = words.map((word) => word.value);
    if (words.length > 0) commands.push({ words, folder, follows });
    if (program === 'cd' || program === 'pushd')
      folder = folder && target && resolve(folder, target);
    else if (words.length > 0 && program !== 'set' && !/^\|&?$/.test(separator)) follows = true;
    if (separator.endsWith('(')) enclosing.push(folder);
    if (separator === ')') folder = enclosing.pop();
    words = [];
  };

  for (take(BLANK); at < line.length && !take(HERE_DOCUMENT); take(BLANK)) {
    if (take(REDIRECTION)) {
      redirected = true;
      continue;
    }
    const separator = take(SEPARATOR);
    if (separator) {
      endCommand(separator);
    } else {
      const word = readWord(line, at, app);
      at = word.end;
      if (words.length === 0 && word.source === 'case') break;
      if (!redirected && (words.length > 0 || !BEFORE_PROGRAM.test(word.source))) words.push(word);
    }
    redirected = false;
  }
  endCommand('');
  return commands;
}

function readWord(line: string, start: number, app: string): Word {
  let [source, value, known, quoted, at] = ['', '', true, false, start];
  const add = (length: number, meaning: string | undefined, written?: string): void => {
    source += written ?? line.slice(at, at + length);
    value += meaning ?? '';
    known &&= meaning !== undefined;
    at += length;
  };
  const isArray = (): boolean => line[at] === '(' && source.endsWith('=');

  while (at < line.length && (quoted || !WORD_END.test(line[at]) || isArray())) {
    const character = line[at];
    const variable = matchAt(VARIABLE, line, at);
    const opaque = quoted
      ? character !== '(' && matchAt(SUBSTITUTION, line, at)
      : (matchAt(SUBSTITUTION, line, at) ?? matchAt(ANSI_QUOTE, line, at));
    if (!quoted && at === start && line.startsWith(`${app}/`, at)) {
      // deepdive.conf pastes ${APP_HOME} into a command as it is.
      add(app.length, app, quoteWord(app));
    } else if (variable && APP_VARIABLES.has(variable[1] ?? variable[2])) {
      add(variable[0].length, app, quoted ? variable[0] : `"${variable[0]}"`);
    } else if (opaque) {
      add(opaque[0].length, undefined);
    } else if (character === '"') {
      quoted = !quoted;
      add(1, '');
    } else if (character === "'" && !quoted) {
      const close = line.indexOf("'", at + 1);
      if (close < 0) add(line.length - at, undefined);
      else add(close + 1 - at, line.slice(at + 1, close));
    } else if (character === '\\' && (!quoted || /[$`"\\\n]/.test(line[at + 1]))) {
      add(2, line[at + 1] === '\n' ? '' : line[at + 1]);
    } else {
      const expands = character === '$' || (!quoted && /[*?[{~]/.test(character));
      add(1, expands ? undefined : character);
    }
  }
  return { start, end: at, source, value: known && !quoted ? value : undefined };
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
