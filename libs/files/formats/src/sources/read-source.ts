import { stat } from 'node:fs/promises';
import { UserError } from '#base/diagnostics';
import type { Column, CopyText } from '#base/sql';
import { describeSource } from '../files/describe-source.js';
import { peek, prepend } from '../files/peek.js';
import { decompress, fileError, storedBytes } from '../files/read-bytes.js';
import { toUtf8 } from '../files/to-utf8.js';
import { LineTooLong, wholeLines } from '../lines.js';
import { convertLines } from '../row-converter.js';
import { arrangeColumns, type Arrangement, type Wanted } from './arrange.js';
import { findConventions } from './conventions.js';
import type { ReadOptions } from './read-options.js';
import { takeSample, type Sample } from './sample.js';
import { noteSuspicions } from './suspicions.js';
import { isTextFile, readTextFiles } from './text-files.js';

const SAMPLE_BYTES = 1 << 18;

export type Source =
  | { readonly name: string; readonly path: string }
  | { readonly name: string; readonly bytes: AsyncIterable<Buffer> };

export interface SourceRows extends CopyText {
  /** The source's line of the 1-based row, of those given out so far. */
  lineOfRow(row: number): number;
}

type Arrange = (sample: Sample, wanted: Wanted) => Arrangement;

class SourceReader implements SourceRows {
  private rows = 0;
  private bytes = 0;
  /** Each row at which the gap between line and row changes, and the gap from there on. */
  private readonly firstRows: number[] = [];
  private readonly gaps: number[] = [];
  private readonly topics = new Set<string>();

  constructor(
    private readonly source: Source,
    private readonly columns: readonly Column[],
    private readonly options: ReadOptions,
    private readonly arrange: Arrange,
  ) {}

  lineOfRow(row: number): number {
    return row + (this.gaps[this.firstRows.findLastIndex((first) => first <= row)] ?? 0);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    const { source, options, columns } = this;
    if ('bytes' in source) return void (yield* this.readRows(source.bytes, source.name));
    const stats = await stat(source.path).catch((cause: unknown) => {
      throw fileError('read', source.name, cause);
    });
    if (
      stats.isDirectory() ||
      (!options.format && isTextFile(source.path) && columns.length === 2)
    ) {
      if (columns.length === 2)
        return void (yield* readTextFiles(source, stats.isDirectory(), options));
      throw new UserError(
        `${source.name} is a folder, which fills 2 columns, not ${columns.length}`,
        {
          hint: "name the columns for each file's path and text, as in 'articles(id, content)'",
        },
      );
    }
    const size = stats.isFile() ? stats.size : undefined;
    yield* this.readRows(storedBytes(source.path, source.name), source.path, size);
  }

  private readonly note = (topic: string, message: string): void => {
    if (this.topics.has(topic) || this.topics.size > 20) return;
    this.topics.add(topic);
    this.options.onNote?.(`${this.source.name}: ${message}`);
  };

  private readonly onRow = (line: number): void => {
    const gap = line - ++this.rows;
    if (gap === (this.gaps.at(-1) ?? 0)) return;
    this.firstRows.push(this.rows);
    this.gaps.push(gap);
  };

  private async *count(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of bytes) {
      this.bytes += chunk.length;
      yield chunk;
    }
  }

  private async *readRows(
    stored: AsyncIterable<Buffer>,
    path: string,
    totalBytes?: number,
  ): CopyText {
    const {
      source: { name },
      columns,
      options,
      note,
    } = this;
    const format = options.format ?? describeSource(path).format;
    if (!format || format === 'sql') {
      throw new UserError(`cannot tell the format of ${name}`, {
        hint: 'end its name in .tsj, .tsv, .csv or .jsonl, or pass --format',
      });
    }
    const text = toUtf8(decompress(this.count(stored), name), name, options.encoding);
    const { head, rest } = await peek(wholeLines(text), SAMPLE_BYTES).catch((error: unknown) => {
      throw error instanceof LineTooLong ? error.at(name, 1) : error;
    });
    try {
      const optional = options.optionalColumns ?? 0;
      const widths = Array.from({ length: optional + 1 }, (_, fewer) => columns.length - fewer);
      const onNeedlessEscape = (escape: string): void =>
        note(
          'escape',
          `TSV drops the backslash of ${escape}; write \\\\ to keep one, or pass --format csv`,
        );
      const sample = takeSample(head, format, widths, { ...options, onNeedlessEscape });
      const wanted = { name, columns, options, note };
      const arrangement = this.arrange(sample, wanted);
      const { syntax, layout, header } = arrangement;
      noteSuspicions(arrangement, wanted);
      if (format === 'tsv' && /^"[^\t\n]*"\t"/.test(head.toString('latin1', 0, 1000))) {
        note('quotes', 'TSV keeps quotes as text; --format csv --delimiter tab removes them');
      }
      const conventions = findConventions(arrangement, wanted);
      const blocks = prepend(head.subarray(header?.next ?? sample.start), rest);
      const mayBeHeader = (): boolean => this.rows === 0 && !header && format !== 'json';
      for await (const block of convertLines(
        blocks,
        { columns, syntax, layout, conventions },
        {
          file: name,
          line: header?.nextLine ?? (sample.start > 0 ? 2 : 1),
          onRow: this.onRow,
          onBadRow: options.onBadRow,
          hint: () =>
            `${mayBeHeader() ? 'pass --header if this is a header; else ' : ''}mend the row, or pass --skip-bad-rows`,
        },
      )) {
        options.onProgress?.({ rows: this.rows, bytes: this.bytes, totalBytes });
        yield block;
      }
    } finally {
      await rest[Symbol.asyncIterator]().return?.();
    }
  }
}

/** A user's file as rows of these columns, however it was saved. Bad rows throw `BadRowError`. */
export function readSource(
  source: Source,
  columns: readonly Column[],
  options: ReadOptions = {},
  arrange: Arrange = arrangeColumns,
): SourceRows {
  return new SourceReader(source, columns, options, arrange);
}
