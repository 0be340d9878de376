import Mustache from 'mustache';
import { describeError, didYouMean, UserError } from '#base/diagnostics';
import type { Parameters, ReportTable } from '../report.js';
import type { Prose } from './parse-document.js';

/** Escapes text so that Markdown shows it literally, even in a table's cell. */
export const asPlainMarkdown = (text: string): string =>
  text
    .replace(/\s*\n\s*/g, ' ')
    .replace(/[\\`*[\]<>|~&#!]|(?<![^\W_])_|_(?![^\W_])|^[-+=](?!\d)|(?<=^\d+)[.)](?!\d)/g, '\\$&');

type Tables = ReadonlyMap<string, ReportTable>;

/** Rejects unknown names, for which Mustache would silently print nothing. */
function checkNames(
  spans: Mustache.TemplateSpans,
  names: readonly string[],
  tables: Tables,
  refuse: (offset: number, problem: string, hint?: string) => Error,
): void {
  for (const [type, name, offset, , inner] of spans) {
    if (type === '>') throw refuse(offset, 'a report cannot include another file');
    if (!['name', '&', '#', '^'].includes(type)) continue;
    const isSection = type === '#' || type === '^';
    const table = tables.get(name);
    const columns = table?.columns.map((column) => column.name) ?? [];
    if (!names.includes(name) && !(table && isSection)) {
      const [query] = name.split('.');
      if ((tables.get(query)?.rows.length ?? 0) > 1) {
        const hint = `go through them with {{#${query}}} … {{/${query}}}, or add LIMIT 1`;
        throw refuse(offset, `${query} has several rows`, hint);
      }
      const hint = didYouMean(name, names) ?? `the names here are ${names.join(', ') || 'none'}`;
      throw refuse(offset, `there is no parameter or column ${name}`, hint);
    }
    if (isSection)
      checkNames(inner as Mustache.TemplateSpans, [...names, ...columns], tables, refuse);
  }
}

/** Fills in Mustache's tags: a query of one row is an object, and any other a list of them. */
export function fillProse(
  { text, line }: Prose,
  parameters: Parameters,
  tables: Tables,
  file: string,
): string {
  const refuse = (offset: number, problem: string, hint?: string): Error =>
    new UserError(`${file}:${line + text.slice(0, offset).split('\n').length - 1}: ${problem}`, {
      hint,
    });
  let spans: Mustache.TemplateSpans;
  try {
    spans = Mustache.parse(text);
  } catch (error) {
    const [, problem, offset] = /^(.*?)(?: at (\d+))?$/s.exec(describeError(error))!;
    throw refuse(Number(offset ?? 0), problem, 'a section must end before the next query');
  }
  const view: Record<string, unknown> = { ...parameters };
  const names = Object.keys(parameters);
  for (const [name, { columns, rows }] of tables) {
    // Nulls become '', since Mustache would look a null name up in the enclosing section instead.
    const objects = rows.map((row) =>
      Object.fromEntries(
        columns.map(({ name }, at) => [name, row[at] === 'false' ? false : (row[at] ?? '')]),
      ),
    );
    view[name] = rows.length === 1 ? objects[0] : objects;
    if (rows.length <= 1) names.push(...columns.map((column) => `${name}.${column.name}`));
  }
  checkNames(spans, names, tables, refuse);
  return Mustache.render(text, view, {}, { escape: (value) => asPlainMarkdown(String(value)) });
}
