/** Text from data or from a UDF, with what could steer a terminal made visible. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) =>
    control === '\r' ? '\\r' : `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Tells the user something. Only results go to stdout. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}
