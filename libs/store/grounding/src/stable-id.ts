import { quoteText } from '#base/sql';

/**
 * SQL for the id of a variable or a weight: 63 bits of a hash of `owner`, such as its relation's
 * name, and its key. So it is the same in every run, whatever other rows have been added or
 * removed.
 */
export const stableId = (owner: string, key: string): string =>
  `(hashtextextended(ROW(${quoteText(owner)}, ${key})::text COLLATE "C", 0) & 9223372036854775807)`;
