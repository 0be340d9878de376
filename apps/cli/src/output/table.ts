import { counted, printable } from '#base/diagnostics';

// Columns are sized by this many rows, so that a result of any length streams.
const ROWS_MEASURED = 1000;
const WIDEST_PADDING = 80;

export interface Heading {
  readonly name: string;
  readonly alignRight?: boolean;
}

const cell = (value: string | null): string =>
  printable(value ?? '')
    .replaceAll('\n', '\\n')
    .replaceAll('\t', '\\t');

/** Prints rows to stdout as an aligned table, in psql's manner. */
export class TablePrinter {
  private pending: string[][] = [];
  private widths?: number[];
  private count = 0;

  constructor(private readonly headings: readonly Heading[]) {}

  add(row: readonly (string | null)[]): void {
    this.count++;
    if (this.pending.push(row.map(cell)) === ROWS_MEASURED) this.flush();
  }

  end({ footer = true } = {}): void {
    this.flush();
    if (footer) process.stdout.write(`(${counted(this.count, 'row').replaceAll(',', '')})\n`);
  }

  private flush(): void {
    const lines: string[] = [];
    if (!this.widths) {
      const names = this.headings.map(({ name }) => cell(name));
      this.widths = names.map((name, i) =>
        Math.min(
          WIDEST_PADDING,
          Math.max(name.length, ...this.pending.map((row) => row[i].length)),
        ),
      );
      lines.push(this.line(names), this.widths.map((width) => '-'.repeat(width + 2)).join('+'));
    }
    lines.push(...this.pending.map((row) => this.line(row)));
    this.pending = [];
    process.stdout.write(lines.map((line) => `${line}\n`).join(''));
  }

  private line(cells: readonly string[]): string {
    const padded = cells.map((text, i) =>
      this.headings[i].alignRight ? text.padStart(this.widths![i]) : text.padEnd(this.widths![i]),
    );
    return ` ${padded.join(' | ')}`.trimEnd();
  }
}

export function printTable(
  headings: readonly string[],
  rows: readonly (string | number | null)[][],
): void {
  const table = new TablePrinter(headings.map((name) => ({ name })));
  for (const row of rows) table.add(row.map((value) => value?.toString() ?? null));
  table.end({ footer: false });
}
