// The commands that report scripts find on their PATH. The first argument says which.
import { spawnSync } from 'node:child_process';
import { openSync, readFileSync, writeFileSync } from 'node:fs';
import { describeError, UserError } from '#base/diagnostics';
import { isNumeric } from '../report.js';
import { columnsOfJson } from './data-files.js';
import { documentAsBash } from './executable-document.js';

function parseOr(text: string, fallback: unknown): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return fallback;
  }
}

function reportValues(words: string[]): void {
  const file = process.env.JSON_FILE || 'report.json';
  const pairs =
    words[0] === '--alternating'
      ? words.flatMap((name, at) => (at % 2 === 1 ? [[name, words[at + 1] ?? '']] : []))
      : words.map((word) => /^([^=]*)=?(.*)$/s.exec(word)!.slice(1));
  const before =
    file === '-' ? {} : parseOr(readFileSync(file, { encoding: 'utf8', flag: 'a+' }), {});
  const added = pairs.map(
    ([name, text]) => [name, isNumeric(text) ? Number(text) : parseOr(text, text)] as const,
  );
  const json = JSON.stringify({ ...(before as object), ...Object.fromEntries(added) });
  if (file === '-') console.log(json);
  else writeFileSync(file, json);
}

const readTable = async (file: string): Promise<import('#files/formats').Records> =>
  (await import('#files/formats')).readRecords(file);

async function htmlTable([file]: string[]): Promise<void> {
  const { names, rows } = await readTable(file);
  const line = (cells: readonly (string | null)[], tag: string): string => {
    const escaped = cells.map((cell) =>
      (cell ?? '').replace(/[&<>\n]/g, (sign) => `&#${sign.charCodeAt(0)};`),
    );
    return `<tr>${escaped.map((cell) => `<${tag}>${cell}</${tag}>`).join('')}</tr>`;
  };
  console.log(
    ['<table>', line(names, 'th'), ...rows.map((row) => line(row, 'td')), '</table>'].join('\n'),
  );
}

async function jsonFor([file]: string[]): Promise<void> {
  const { names, rows } = await readTable(file);
  // A number that would not be spelt the same again, such as a 63-bit id or 007, stays text.
  const typed = (cell: string | null): unknown =>
    cell && isNumeric(cell) && (/[.e]/i.test(cell) || String(Number(cell)) === cell)
      ? Number(cell)
      : cell;
  const objects = rows.map((row) =>
    Object.fromEntries(names.map((name, at) => [name, typed(row[at])])),
  );
  console.log(JSON.stringify(objects));
}

function transposeJson([file]: string[]): void {
  const data: unknown = JSON.parse(readFileSync(file ?? 0, 'utf8'));
  const columns = columnsOfJson(data);
  if (!columns) return console.log(JSON.stringify(data));
  const byColumn = Array.isArray(data) || !Object.hasOwn(data as object, columns[0]?.[0] ?? '');
  const rows = (): unknown =>
    columns[0][1].map((_, row) =>
      Object.fromEntries(columns.map(([name, values]) => [name, values[row]])),
    );
  console.log(JSON.stringify(byColumn ? Object.fromEntries(columns) : rows()));
}

function compileDocuments(files: string[]): void {
  for (const file of files) {
    if (!file.endsWith('.in')) throw new UserError(`the name of ${file} must end in .in`);
    const expand = process.env.EXPAND_PARAMETERS === 'true';
    const script = documentAsBash(readFileSync(file, 'utf8'), file, expand);
    const output = openSync(file.slice(0, -'.in'.length), 'w');
    const { status } = spawnSync('bash', ['-c', script, file], { stdio: [0, output, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
}

const TOOLS: Record<string, (words: string[]) => void | Promise<void>> = {
  'report-values': reportValues,
  'html-table-for': htmlTable,
  'json-for': jsonFor,
  'json-string': (words) => console.log(JSON.stringify(words.join(' '))),
  'transpose-json': transposeJson,
  'compile-xdocs': compileDocuments,
};

const [tool, ...words] = process.argv.slice(2);
try {
  if (tool.endsWith('-for') && words.length !== 1)
    throw new UserError('expected one CSV or TSV file');
  await TOOLS[tool](words);
} catch (error) {
  console.error(`${tool}: ${describeError(error)}`);
  process.exitCode = 1;
}
