import { readFileSync } from 'node:fs';
import {
  decodeSource,
  describeError,
  renderDiagnostic,
  UserError,
  type Diagnostic,
  type Range,
  type SourceFile,
} from '#base/diagnostics';

/** An error or a warning at a place in the model. Plain data, so that a thread can send it. */
export type ModelDiagnostic = Pick<Diagnostic, 'message' | 'range' | 'hint'>;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
};

/** Bytes that are not UTF-8 become U+FFFD, which the lexer accepts only in comments. */
export function readSource(path: string): SourceFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    const reason = REASONS[(cause as NodeJS.ErrnoException).code ?? ''] ?? describeError(cause);
    throw new UserError(`cannot read ${path}: ${reason}`, { cause });
  }
  return { name: path, text: decodeSource(bytes, path, { lenient: true }) };
}

/** The files of one model. Offsets continue from file to file, so a range identifies its file. */
export class Sources {
  readonly files: readonly (SourceFile & { readonly offset: number })[];

  /** If true, a file that the model loads is looked for only beside the model. */
  readonly ignoresCurrentFolder: boolean;

  constructor(files: readonly SourceFile[], { ignoresCurrentFolder = false } = {}) {
    this.ignoresCurrentFolder = ignoresCurrentFolder;
    let next = 0;
    this.files = files.map(({ name, text }) => {
      const offset = next;
      next += text.length + 1;
      return { name, text, offset };
    });
  }

  fileAt(range: Range): SourceFile & { readonly offset: number } {
    return this.files.findLast(({ offset }) => offset <= range.start)!;
  }

  /** The source of a range, on one line. */
  excerpt(range: Range): string {
    const { text, offset } = this.fileAt(range);
    return text.slice(range.start - offset, range.end - offset).replace(/\s*[\r\n]\s*/g, ' ');
  }

  render(severity: 'error' | 'warning', { message, range, hint }: ModelDiagnostic): string {
    const file = this.fileAt(range);
    const within = { start: range.start - file.offset, end: range.end - file.offset };
    return renderDiagnostic({ severity, code: 'blog', message, range: within, hint }, file);
  }
}
