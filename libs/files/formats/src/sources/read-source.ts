import { stat } from 'node:fs/promises';
import { UserError } from '#base/diagnostics';
import type { Column, CopyText } from '#base/sql';
import { asFlags, ReadError, type Advice, type Wording } from '../advice.js';
import type { BinaryFormat, TextFormat } from '../file-format.js';
import { describeSource } from '../files/describe-source.js';
import { peek, prepend } from '../files/peek.js';
import { decompress, fileError, storedBytes } from '../files/read-bytes.js';
import { toUtf8 } from '../files/to-utf8.js';
import { json } from '../formats/json.js';
import { LineTooLong, wholeLines } from '../lines.js';
import { formatNamed, listEndings, READABLE_FORMATS } from '../registry.js';
import { convertLines } from '../row-converter.js';
import { arrangeColumns, type Arrangement, type Wanted } from './arrange.js';
import { findConventions } from './conventions.js';
import { readBinary } from './read-binary.js';
import type { ReadOptions } from './read-options.js';
import type { Note, Sample } from './sample.js';
import { noteSuspicions } from './suspicions.js';
import { isTextFile, readTextFiles } from './text-files.js';

const SAMPLE_BYTES = 1 << 18;

const BAD_ROW: Advice = {
  parts: ['mend the row, or ', { key: 'skipBadRows', value: true }],
  withoutSettings: 'mend the row',
};
const BAD_FIRST_ROW: Advice = {
  ...BAD_ROW,
  parts: [{ key: 'header', value: true }, ' if this is a header; else ', ...BAD_ROW.parts],
};

export type Source =
  | { readonly name: string; readonly path: string }
  | { readonly name: string; readonly bytes: AsyncIterable<Buffer> };

export interface SourceRows extends CopyText {
  /** The line on which a row starts. Rows count from 1, and it must have been read already. */
  lineOfRow(row: number): number;
}

type Arrange = (sample: Sample, wanted: Wanted) => Arrangement;

class SourceReader implements SourceRows {
  private rows = 0;
  private bytes = 0;
  /**
   * A row's line is its number plus a gap, which grows at each header, blank line or row of several
   * lines. To save memory we keep only the rows at which the gap changes, and the new gap.
   */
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
    try {
      yield* this.read();
    } catch (error) {
      if (error instanceof ReadError) error.reword(this.wording);
      throw error;
    }
  }

  private get wording(): Wording {
    return this.options.wording ?? asFlags;
  }

  private async *read(): CopyText {
    const { source, options, columns } = this;
    if ('bytes' in source) return void (yield* this.readFile(source.bytes, source.name));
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
    yield* this.readFile(storedBytes(source.path, source.name), source.path, size);
  }

  private readonly note: Note = (topic, message, advice) => {
    if (this.topics.has(topic) || this.topics.size > 20) return;
    this.topics.add(topic);
    const hint = advice ? `; ${this.wording(advice)}` : '';
    this.options.onNote?.(`${this.source.name}: ${message}${hint}`);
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

  private formatOf(path: string): TextFormat | BinaryFormat {
    const name = this.options.format ?? describeSource(path).format;
    const format = name && formatNamed(name);
    if (format && format.kind !== 'sql') return format;
    const rename = `end its name in ${listEndings(READABLE_FORMATS)}`;
    throw new ReadError(`cannot tell the format of ${this.source.name}`, {
      hint: {
        parts: [`${rename}, or `, { key: 'format', values: READABLE_FORMATS }],
        withoutSettings: rename,
      },
    });
  }

  /** `size` is given for a regular file. */
  private readFile(stored: AsyncIterable<Buffer>, path: string, size?: number): CopyText {
    const { name } = this.source;
    const format = this.formatOf(path);
    switch (format.kind) {
      case 'text': {
        const text = toUtf8(decompress(this.count(stored), name), name, this.options.encoding);
        return this.readText(text, format, size);
      }
      case 'binary': {
        // A path such as /dev/stdin may lead to a regular file, and yet not open it at its start.
        const seekable = size !== undefined && !/^\/dev\/(stdin$|fd\/)/.test(path);
        const lines = readBinary(format, stored, { name, path: seekable ? path : undefined });
        return this.readText(lines, json);
      }
    }
  }

  private async *readText(
    text: AsyncIterable<Buffer>,
    format: TextFormat,
    totalBytes?: number,
  ): CopyText {
    const { columns, options, note } = this;
    const { name } = this.source;
    const { head, rest } = await peek(wholeLines(text), SAMPLE_BYTES).catch((error: unknown) => {
      throw error instanceof LineTooLong ? error.at(name, 1) : error;
    });
    try {
      const optional = options.optionalColumns ?? 0;
      const widths = Array.from({ length: optional + 1 }, (_, fewer) => columns.length - fewer);
      const sample = format.sample(head, { widths, delimiter: options.delimiter, note });
      const wanted = { name, columns, options, note };
      const arrangement = this.arrange(sample, wanted);
      const { syntax, layout, header } = arrangement;
      noteSuspicions(arrangement, wanted);
      const conventions = findConventions(arrangement, wanted);
      const blocks = prepend(head.subarray(header?.next ?? sample.start), rest);
      const mayBeHeader = (): boolean => this.rows === 0 && !header && !syntax.hasKeys;
      for await (const block of convertLines(
        blocks,
        { columns, syntax, layout, conventions },
        {
          file: name,
          line: header?.nextLine ?? (sample.start > 0 ? 2 : 1),
          onRow: this.onRow,
          onBadRow: options.onBadRow,
          hint: () => (mayBeHeader() ? BAD_FIRST_ROW : BAD_ROW),
        },
      )) {
        const fraction = totalBytes && this.bytes / totalBytes;
        options.onProgress?.({ unit: 'rows', done: this.rows, fraction });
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
