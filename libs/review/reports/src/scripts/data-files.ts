import { tableOf, type ReportTable } from '../report.js';

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isLists = (value: unknown): value is unknown[][] =>
  Array.isArray(value) && value.every((each) => Array.isArray(each));

/** The columns of a table in JSON: a list of objects, an object of lists, or names with rows. */
export function columnsOfJson(data: unknown): [name: string, values: unknown[]][] | undefined {
  if (Array.isArray(data) && data.every(isObject)) {
    const names = new Set(data.flatMap((row) => Object.keys(row)));
    return [...names].map((name) => [name, data.map((row) => row[name] ?? null)]);
  }
  if (!isObject(data)) return undefined;
  const [names, rows] = [data.names ?? data.headers, data.rows ?? data.data];
  if (Array.isArray(names) && isLists(rows)) {
    return names.map((name, at) => [String(name), rows.map((row) => row[at])]);
  }
  return isLists(Object.values(data)) ? (Object.entries(data) as [string, unknown[]][]) : undefined;
}

export function tableOfJson(data: unknown): ReportTable | undefined {
  const columns = columnsOfJson(data);
  if (!columns) return undefined;
  const cell = (value: unknown = null): string | null =>
    value === null || typeof value === 'string' ? value : JSON.stringify(value);
  const length = Math.max(0, ...columns.map(([, values]) => values.length));
  return tableOf(
    columns.map(([name]) => name),
    Array.from({ length }, (_, row) => columns.map(([, values]) => cell(values[row]))),
  );
}
