import { dirname, extname, relative, resolve } from 'node:path';
import { describeError, UserError } from '#base/diagnostics';
import { readText } from '#files/formats';

export interface HoconSource {
  /** A path from the app's folder, or else what to call the text in messages. */
  readonly name: string;
  readonly text: string;
}

interface Line {
  readonly place: string;
  readonly written: string;
  /** What the parser gets. */
  text: string;
}

const HINT = 'the file is HOCON: `key: value`, with text in double quotes and { } in pairs';

const QUOTED = String.raw`"(?:\\.|[^"\\\n])*"`;
// Strings, comments and words end where the parser ends them.
const TOKEN = new RegExp(
  [
    String.raw`include[^\S\n]+(?<wrappers>(?:\w+\( *)*)(?<target>${QUOTED})(?: *\))*[ \t]*,?`,
    '"""[^]*?"{3,}',
    QUOTED,
    '(?:#|//)[^\\n]*',
    String.raw`\|`,
    String.raw`[^$"{}[\]:=,+#\x60^?!@*&\\\s\u200b]+`,
    '[^]',
  ].join('|'),
  'g',
);

const isBlank = (token: string): boolean => /^(?:[\s\u200b]|#|\/\/)/.test(token);

function mistake({ place, written }: Line, reason: string, hint: string): UserError {
  return new UserError(`${place}: ${reason}\n  ${written.trim().slice(0, 200)}`, { hint });
}

/** Joins sources, and the files that they include, into lines that know where they are from. */
class Joiner {
  readonly lines: Line[] = [];
  readonly warnings: string[] = [];
  private readonly open: string[] = [];

  constructor(private readonly folder: string) {}

  add({ name, text }: HoconSource): void {
    const written = text.split('\n');
    let at = 0;
    const startLine = (): void =>
      void this.lines.push({ place: `${name}:${at + 1}`, written: written[at], text: '' });
    const tokens = [...text.matchAll(TOKEN)];
    const solid = tokens.filter(([token]) => !isBlank(token));
    const braces = solid[0]?.[0] === '{' && solid.at(-1)![0] === '}' && [solid[0], solid.at(-1)];
    let previous = '\n';
    const unclosed: Line[] = [];
    this.open.push(resolve(this.folder, name));
    startLine();
    for (const match of tokens) {
      const [token] = match;
      const { wrappers = '', target } = match.groups!;
      if (target && '\n{,'.includes(previous)) {
        this.include(target, wrappers);
        startLine();
        continue;
      }
      if (token === '\n' || !isBlank(token)) previous = token;
      if (token === '{') unclosed.push(this.lines.at(-1)!);
      if (token === '}' && !unclosed.pop())
        throw mistake(this.lines.at(-1)!, 'this } closes nothing', HINT);
      if (braces && braces.includes(match)) continue;
      const [first, ...others] = this.plain(token).split('\n');
      this.lines.at(-1)!.text += first;
      for (const other of others) {
        at++;
        startLine();
        this.lines.at(-1)!.text = other;
      }
    }
    if (unclosed.length > 0) throw mistake(unclosed.at(-1)!, 'this { is never closed', HINT);
    this.open.pop();
  }

  /**
   * Hides two features from the parser: its own includes, which fetch URLs, and its pipes, which
   * run code.
   */
  private plain(token: string): string {
    if (token.startsWith('“')) {
      throw mistake(this.lines.at(-1)!, 'these quotes are curly', 'write plain ones: "');
    }
    if (token === '"') throw mistake(this.lines.at(-1)!, 'this string does not end', HINT);
    if (/^(?:[^\S\n\t]|\u200b)$/.test(token)) return ' ';
    return token.replace(/^(?:(?:include|require|\|)$|include(?=\s))/, '"$&"');
  }

  private include(target: string, wrappers: string): void {
    const line = this.lines.at(-1)!;
    const wanted = target.slice(1, -1).replace(/\\(.)/g, '$1');
    if (!/^(required\( *)?(file\( *)?$/.test(wrappers) || /^\w+:\/\//.test(wanted)) {
      throw mistake(line, 'only a local file can be included', 'save it in the app, and name it');
    }
    const from = wrappers.includes('file') ? this.folder : dirname(this.open.at(-1)!);
    const names = extname(wanted) ? [wanted] : [`${wanted}.json`, `${wanted}.conf`];
    let found = false;
    for (const path of names.map((name) => resolve(from, name))) {
      if (this.open.includes(path)) {
        throw mistake(line, `${wanted} includes itself`, 'take this include out');
      }
      const text = readText(path);
      if (text === undefined) continue;
      found = true;
      this.add({ name: relative(this.folder, path), text });
    }
    if (found) return;
    const absent = `there is no file ${relative(this.folder, resolve(from, names.at(-1)!))} to include`;
    if (wrappers.includes('required')) throw mistake(line, absent, 'create it, or mend its name');
    this.warnings.push(`${line.place}: ${absent}`);
  }
}

export interface Hocon {
  readonly value: unknown;
  /** The top-level keys that some `${…}` reads. */
  readonly substituted: ReadonlySet<string>;
  readonly warnings: readonly string[];
}

/** Sources as one HOCON document, in which later ones override earlier ones. */
export async function parseHocon(
  folder: string,
  home: string,
  sources: readonly HoconSource[],
): Promise<Hocon> {
  const joiner = new Joiner(folder);
  for (const source of sources) if (source.text.trim()) joiner.add(source);
  const { lines, warnings } = joiner;
  const text = lines.map((line) => line.text).join('\n');
  const given = ['APP_HOME', 'DEEPDIVE_APP'];
  const read = [...text.matchAll(/\$\{\??\s*"?([^.}"\s]+)/g)].map(([, key]) => key);
  const substituted = new Set([...given, ...read]);
  if (!text.trim()) return { value: {}, substituted, warnings };
  const { default: parse } = await import('@pushcorn/hocon-parser');
  const preamble = given.map((name) => `${name}: ${JSON.stringify(home)}\n`).join('');
  try {
    return { value: await parse({ text: preamble + text, strict: true }), substituted, warnings };
  } catch (cause) {
    const message = describeError(cause);
    const [reason] = message.split(/ \((?:text|Source|line):| Token: /);
    const number = Number(/line: (\d+)/.exec(message)?.[1] ?? Infinity) - given.length;
    const line = lines.slice(0, number).findLast(({ written }) => written.trim()) ?? lines[0];
    throw mistake(line, reason, HINT);
  }
}
