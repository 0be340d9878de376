import type { Diagnostic, SourceFile } from './diagnostic.js';

const WIDEST_EXCERPT = 120;

/** The 1-based line and column of an offset. */
export function locate(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

/** `file:line:column: severity: message`, the source line with a caret under it, and the hint. */
export function renderDiagnostic(diagnostic: Diagnostic, source: SourceFile): string {
  const { severity, message, range, hint } = diagnostic;
  const { line, column } = locate(source.text, range.start);
  const [text] = source.text.slice(range.start - column + 1).split(/[\r\n]/, 1);
  const from = text.length > WIDEST_EXCERPT ? Math.max(0, column - WIDEST_EXCERPT / 2) : 0;
  const excerpt = text.slice(from, from + WIDEST_EXCERPT);
  const indent = excerpt.slice(0, column - 1 - from).replace(/[^\t]/gu, ' ');
  const width = Math.max(1, Math.min(range.end - range.start, excerpt.length - indent.length));
  const gutter = ' '.repeat(String(line).length);
  return [
    `${source.name}:${line}:${column}: ${severity}: ${message}`,
    `  ${line} | ${excerpt}`,
    `  ${gutter} | ${indent}${'^'.repeat(width)}`,
    ...(hint ? [`  hint: ${hint}`] : []),
  ].join('\n');
}
