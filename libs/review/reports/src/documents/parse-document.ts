import { UserError } from '#base/diagnostics';

interface Part {
  readonly text: string;
  /** The line on which the text starts. */
  readonly line: number;
}

export interface Prose extends Part {
  readonly kind: 'prose';
}

export interface Query extends Part {
  readonly kind: 'query';
  readonly name?: string;
  readonly hidden: boolean;
  readonly chart?: { type: string; x?: string; y?: string[] };
}

export interface Document {
  /** A parameter with no default must be given. */
  readonly defaults: ReadonlyMap<string, string | undefined>;
  readonly parts: readonly (Prose | Query)[];
}

/**
 * Reads the front matter: parameters between two lines of `---`, which SQL takes for comments. Also
 * returns the number of lines that it used.
 */
function readHead(lines: readonly string[], file: string): [Document['defaults'], number] {
  const defaults = new Map<string, string | undefined>();
  const start = lines.findIndex((line) => line.trim());
  const end = lines.findIndex((line, at) => at > start && line.trim() === '---');
  if (lines[start]?.trim() !== '---' || end < 0) return [defaults, 0];
  for (let at = start + 1; at < end; at++) {
    const line = lines[at].replace(/^\s*--/, '').trim();
    if (!line || line.startsWith('#')) continue;
    const [, name, value] = /^([A-Za-z_]\w*)\s*[:=]\s*(.*)$/.exec(line) ?? [];
    if (!name) {
      throw new UserError(`${file}:${at + 1}: expected a parameter`, {
        hint: 'write `name: default`, or `name:` for one that must be given',
      });
    }
    defaults.set(name, value ? value.replace(/^(?:"(.*)"|'(.*)'|“(.*)”)$/, '$1$2$3') : undefined);
  }
  return [defaults, end + 1];
}

function readOptions(info: string, place: string): Pick<Query, 'name' | 'hidden' | 'chart'> {
  const words = info.match(/(?:[^\s"]|"[^"]*")+/g) ?? [];
  const name = /^(?!hidden$)[A-Za-z_]\w*$/.test(words[0] ?? '') ? words.shift() : undefined;
  const options = new Map<string, string>();
  for (const word of words) {
    const [, key, value] = /^(hidden$|chart(?==)|[xy](?==))=?(.*)/.exec(word) ?? [];
    if (!key) {
      throw new UserError(`${place}: cannot understand ${word}`, {
        hint: 'after `sql` may come a name, `hidden`, and `chart=bar x=COLUMN y=COLUMN,COLUMN`',
      });
    }
    options.set(key, value.replaceAll('"', ''));
  }
  const hidden = options.delete('hidden');
  const [type = 'bar', x, y] = ['chart', 'x', 'y'].map((key) => options.get(key));
  return { name, hidden, chart: options.size > 0 ? { type, x, y: y?.split(',') } : undefined };
}

/**
 * Splits a report into prose and queries. A `.sql` file is one query; in Markdown, each fenced
 * `sql` block is one.
 */
export function parseDocument(text: string, file: string): Document {
  const lines = text.split('\n');
  const nul = lines.findIndex((line) => line.includes('\0'));
  if (nul >= 0) throw new UserError(`${file}:${nul + 1}: this line holds a NUL character`);
  const [defaults, first] = readHead(lines, file);
  const part = (from: number, to?: number): Part => ({
    text: lines.slice(from, to).join('\n'),
    line: from + 1,
  });
  if (/\.sql$/i.test(file)) {
    return { defaults, parts: [{ kind: 'query', hidden: false, ...part(first) }] };
  }
  const parts: (Prose | Query)[] = [];
  let from = first;
  for (let at = first; at < lines.length; at++) {
    const [, fence, language, info] = /^\s*(`{3,}(?!.*`)|~{3,})\s*(\S*)(.*)$/.exec(lines[at]) ?? [];
    if (!fence) continue;
    const closes = new RegExp(`^\\s*${fence}+\\s*$`);
    const end = lines.findIndex((line, other) => other > at && closes.test(line));
    if (end < 0) {
      throw new UserError(`${file}:${at + 1}: this block does not end`, {
        hint: `close it with a line of ${fence}`,
      });
    }
    if (language.toLowerCase() === 'sql') {
      const options = readOptions(info, `${file}:${at + 1}`);
      parts.push(
        { kind: 'prose', ...part(from, at) },
        { kind: 'query', ...options, ...part(at + 1, end) },
      );
      from = end + 1;
    }
    at = end;
  }
  return { defaults, parts: [...parts, { kind: 'prose', ...part(from) }] };
}
