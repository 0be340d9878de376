import { didYouMean, type Diagnostic, type Range } from '#base/diagnostics';

/** Each suggestion scans every name, so a file of nothing but misspellings would take too long. */
const MOST_SUGGESTIONS = 200;

/** Collects the diagnostics of one compile. */
export class Reporter {
  private readonly found = new Map<string, Diagnostic>();
  private suggestions = 0;
  errors = 0;

  error(code: string, range: Range, message: string, hint: string): void {
    this.errors++;
    this.add({ severity: 'error', code, message, range, hint });
  }

  warning(code: string, range: Range, message: string, hint: string): void {
    this.add({ severity: 'warning', code, message, range, hint });
  }

  suggest(name: string, candidates: Iterable<string>): string | undefined {
    return this.suggestions++ < MOST_SUGGESTIONS ? didYouMean(name, candidates) : undefined;
  }

  /** In the order of the source. */
  diagnostics(): Diagnostic[] {
    return [...this.found.values()].sort((a, b) => a.range.start - b.range.start);
  }

  /** A head is checked once for each of its bodies, and would otherwise repeat its faults. */
  private add(diagnostic: Diagnostic): void {
    const key = `${diagnostic.code} ${diagnostic.range.start} ${diagnostic.range.end}`;
    if (!this.found.has(key)) this.found.set(key, diagnostic);
  }
}

/** The source of a range on one line, for a message. */
export function excerpt(text: string, range: Range): string {
  return text.slice(range.start, range.end).replace(/\s+/g, ' ');
}
