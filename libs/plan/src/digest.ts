import { createHash } from 'node:crypto';

/** A short hash of plain data. Source ranges are left out: moving a rule does not change it. */
export function digest(data: unknown): string {
  const text = JSON.stringify([data], (key, value: unknown) =>
    key === 'range' ? undefined : value,
  );
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
