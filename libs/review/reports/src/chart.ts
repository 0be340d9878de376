import { didYouMean, UserError } from '#base/diagnostics';
import type { Chart, ReportTable } from './report.js';

const TYPES = ['bar', 'line', 'scatter'] as const;

/**
 * Checks a chart against its table. By default x is the first column, and y the other numeric ones.
 */
export function chartOf(
  { columns, rows }: ReportTable,
  wanted: { type?: string; x?: string; y?: readonly string[] },
  place: string,
): Chart {
  const type = TYPES.find((each) => each === (wanted.type ?? 'bar'));
  if (!type) {
    throw new UserError(`${place}: there is no ${wanted.type} chart`, {
      hint: `the charts are ${TYPES.join(', ')}`,
    });
  }
  const names = columns.map(({ name }) => name);
  const numbers = columns.filter(({ numeric }) => numeric).map(({ name }) => name);
  const x = wanted.x ?? names[0];
  const y = [...(wanted.y ?? numbers.filter((name) => name !== x))];
  if (rows.length === 0) return { type, x: x ?? '', y };
  const unknown = [x, ...y].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new UserError(`${place}: there is no column ${unknown} to chart`, {
      hint: didYouMean(unknown, names) ?? `the columns are ${names.join(', ')}`,
    });
  }
  const isText = (name: string): boolean =>
    !numbers.includes(name) && rows.some((row) => row[names.indexOf(name)]);
  const text = [...(type === 'scatter' ? [x] : []), ...y].find(isText);
  if (text === undefined && y.length > 0) return { type, x, y };
  throw new UserError(`${place}: ${text ?? 'the table'} has no numbers to chart`);
}
