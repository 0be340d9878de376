import { quoteText } from '#base/sql';

/**
 * SQL for the id of a variable or a weight: 63 bits of the hash of its owner's name and its key.
 * So it is the same in every run, whatever else has come and gone.
 */
export const stableId = (owner: string, key: string): string =>
  `(hashtextextended(ROW(${quoteText(owner)}, ${key})::text COLLATE "C", 0) & 9223372036854775807)`;
