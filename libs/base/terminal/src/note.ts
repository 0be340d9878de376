import { printable } from '#base/diagnostics';

/** Tells the user something. Only results go to stdout. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}
