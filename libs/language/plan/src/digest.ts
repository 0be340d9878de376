import { createHash } from 'node:crypto';

/** A short hash of plain data. A rule counts by its SQL, and not by where it stands. */
export function digest(data: unknown): string {
  const text = JSON.stringify([data], (key, value: unknown) =>
    key === 'range' || key === 'selection' ? undefined : value,
  );
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
