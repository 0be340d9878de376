import { asPlainMarkdown } from './documents/fill-prose.js';
import { MOST_ROWS, type Report, type ReportTable } from './report.js';

function tableAsMarkdown({ columns, rows, truncated }: ReportTable): string {
  const line = (cells: readonly (string | null)[]): string =>
    `| ${cells.map((cell) => asPlainMarkdown(cell ?? '')).join(' | ')} |`;
  return [
    line(columns.map(({ name }) => name)),
    `| ${columns.map(({ numeric }) => (numeric ? '--:' : '---')).join(' | ')} |`,
    ...rows.map(line),
    ...(truncated ? [`\nOnly the first ${MOST_ROWS} rows are kept.`] : []),
  ].join('\n');
}

/** A report as one Markdown document. A chart is printed as its table. */
export function asMarkdown({ title, blocks, error }: Report): string {
  const body = blocks.map((block) =>
    block.kind === 'markdown' ? block.text.trim() : tableAsMarkdown(block),
  );
  const failure = error === null ? [] : [`It failed:\n\n${error.replace(/^/gm, '    ')}`];
  return [`# ${asPlainMarkdown(title)}`, ...body, ...failure].join('\n\n');
}
