import { basename } from 'node:path';
import type { Language } from './interpreter.js';

const ARGUMENT = String.raw`((?:[^(),\n]|\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\))*\))+)`;

/** Each captures the expression that names the file. */
const WRITES: Readonly<Record<Language, RegExp>> = {
  python: new RegExp(String.raw`\bopen\(${ARGUMENT},\s*(?:mode\s*=\s*)?['"][wax]`, 'g'),
  javascript: new RegExp(
    String.raw`\b(?:appendFile|writeFile|createWriteStream)(?:Sync)?\(\s*${ARGUMENT}`,
    'g',
  ),
  shell: /(?:(?<![-=])>>?|\btee\s+(?:-a\s+)?)\s*((?:\$\([^)\n]*\)|[^\s;&|<>()])+)/g,
};

/**
 * The base names of files that a source writes, such as its log. They are no part of its input:
 * counting them would leave the UDF stale after every run.
 */
export function writtenFiles(source: string, language: Language): Set<string> {
  const names = [...source.matchAll(WRITES[language])].map(([, target]) => {
    const pattern = language === 'shell' ? /^"?\$\{?(\w+)\}?"?$/ : /^(\w+)$/;
    const variable = pattern.exec(target.trim())?.[1];
    const assigned = variable && new RegExp(String.raw`\b${variable}\s*=\s*(.*)`).exec(source)?.[1];
    const expression = assigned || target;
    const lastText = [...expression.matchAll(/(['"`])(.*?)\1/g)].at(-1)?.[2];
    return language === 'shell' ? expression.replace(/['"]/g, '').trim() : (lastText ?? '');
  });
  return new Set(names.filter(Boolean).map((name) => basename(name)));
}
