import { createHash } from 'node:crypto';

/**
 * A short hash of plain data. Source ranges and query trees are left out, so that a rule counts by
 * its SQL alone, wherever it is in the file.
 */
export function digest(data: unknown): string {
  const text = JSON.stringify([data], (key, value: unknown) =>
    key === 'range' || key === 'selection' ? undefined : value,
  );
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
