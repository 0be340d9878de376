/** `json` is JSON lines: one object a row. */
export const ROW_FORMATS = ['tsj', 'tsv', 'csv', 'json'] as const;

export type RowFormat = (typeof ROW_FORMATS)[number];

export function isRowFormat(name: string | undefined): name is RowFormat {
  return ROW_FORMATS.some((format) => format === name);
}
