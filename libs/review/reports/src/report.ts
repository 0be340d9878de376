export interface Chart {
  type: 'bar' | 'line' | 'scatter';
  /** Names of columns. */
  x: string;
  y: string[];
}

export interface ReportTable {
  columns: { name: string; numeric: boolean }[];
  rows: (string | null)[][];
  /** Whether there were more than `MOST_ROWS`. */
  truncated: boolean;
}

export const MOST_ROWS = 1000;
/**
 * The limit on a report's size. Every snapshot stores a copy, and the page loads a whole snapshot
 * at once.
 */
export const MOST_MEGABYTES = 5;

export type Block =
  { kind: 'markdown'; text: string } | ({ kind: 'table'; chart?: Chart } & ReportTable);

export type Value = number | string | boolean | null;
export type Parameters = Readonly<Record<string, string>>;

/** What a template makes. */
export interface Content {
  title?: string;
  parameters: Parameters;
  blocks: Block[];
  /** Followed from snapshot to snapshot, as trends. */
  values: Record<string, Value>;
}

export interface Report extends Content {
  /**
   * The template's name and the parameters given to it. This identifies the report across
   * snapshots.
   */
  name: string;
  title: string;
  section: string | null;
  /** Why it could not be made. */
  error: string | null;
  /** The end of what its script printed on stderr. */
  log: string[];
}

export const isNumeric = (text: string): boolean =>
  /^-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(text);

/** Makes a table from text cells. A column is numeric if all its non-empty values are numbers. */
export function tableOf(names: readonly string[], rows: readonly (string | null)[][]): ReportTable {
  return {
    columns: names.map((name, at) => ({
      name,
      numeric: rows.some((row) => row[at]) && rows.every((row) => !row[at] || isNumeric(row[at])),
    })),
    rows: rows.slice(0, MOST_ROWS),
    truncated: rows.length > MOST_ROWS,
  };
}
