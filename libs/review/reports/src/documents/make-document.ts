import { join } from 'node:path';
import type { Connection } from '#base/database';
import { didYouMean, UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import { chartOf } from '../chart.js';
import {
  isNumeric,
  type Block,
  type Content,
  type Parameters,
  type ReportTable,
} from '../report.js';
import type { TimedContext } from '../time-limit.js';
import { fillProse } from './fill-prose.js';
import { fillSql } from './fill-sql.js';
import { parseDocument, type Document, type Query } from './parse-document.js';
import { runQuery } from './run-query.js';

function bind({ defaults }: Document, given: Parameters, file: string): Parameters {
  const stray = Object.keys(given).find((name) => !defaults.has(name));
  if (stray) {
    throw new UserError(`${file} has no parameter ${stray}`, {
      hint:
        didYouMean(stray, [...defaults.keys()]) ?? 'declare it at the top, between lines of ---',
    });
  }
  const bound = [...defaults].map(([name, fallback]) => {
    const value = Object.hasOwn(given, name) ? given[name] : fallback;
    if (value !== undefined) return [name, value] as const;
    throw new UserError(`${file} needs the parameter ${name}`, {
      hint: `give it a default, or ${name}=VALUE in snapshot-default.conf`,
    });
  });
  return Object.fromEntries(bound);
}

/** The values to follow as trends: the numbers of a query that has one row and no chart. */
function valuesOf(
  { name, chart }: Query,
  { columns, rows }: ReportTable,
): [string, number | null][] {
  if (rows.length !== 1 || chart) return [];
  return columns.flatMap((column, at) => {
    const [key, text] = [name ? `${name}.${column.name}` : column.name, rows[0][at] ?? ''];
    return column.numeric ? [[key, isNumeric(text) ? Number(text) : null]] : [];
  });
}

/** Makes a report from a `.md` or `.sql` file of an app. */
export async function makeDocument(
  db: Connection,
  file: string,
  given: Parameters,
  { folder, deadline }: TimedContext,
): Promise<Content> {
  const document = parseDocument(readText(join(folder, file)) ?? '', file);
  const parameters = bind(document, given, file);
  const results = new Map<Query, ReportTable>();
  const named = new Map<string, ReportTable>();
  for (const query of document.parts.filter((part) => part.kind === 'query')) {
    const { name, text, line } = query;
    const place = `${file}:${line}`;
    if (name && (named.has(name) || Object.hasOwn(parameters, name))) {
      throw new UserError(`${file}:${line - 1}: the name ${name} is taken`, {
        hint: 'choose another',
      });
    }
    const valueOf = (wanted: string): string => {
      if (Object.hasOwn(parameters, wanted)) return parameters[wanted];
      throw new UserError(`${place}: there is no parameter ${wanted}`, {
        hint:
          didYouMean(wanted, Object.keys(parameters)) ??
          'declare it at the top, between lines of ---',
      });
    };
    results.set(query, await runQuery(db, fillSql(text, valueOf, place), { file, line, deadline }));
    if (name) named.set(name, results.get(query)!);
  }
  const blocks = document.parts.flatMap((part): Block[] => {
    if (part.kind === 'prose') {
      return [{ kind: 'markdown', text: fillProse(part, parameters, named, file) }];
    }
    const table = results.get(part)!;
    const chart = part.chart && chartOf(table, part.chart, `${file}:${part.line - 1}`);
    return part.hidden ? [] : [{ kind: 'table', ...table, chart }];
  });
  const numbers = [...results].flatMap((result) => valuesOf(...result));
  // Two queries with no name may both have a column `count`.
  const values = Object.fromEntries(
    numbers.map(([name, value], at) => {
      const duplicates = numbers.slice(0, at).filter(([other]) => other === name).length;
      return [duplicates > 0 ? `${name} #${duplicates + 1}` : name, value];
    }),
  );
  return { parameters, blocks, values };
}
