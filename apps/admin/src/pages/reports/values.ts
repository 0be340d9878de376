import type { Trend } from '#http/api';
import { formatNumber } from '../../components/index.js';

type Value = Trend['points'][number]['value'];

export const formatValue = (value: Value): string =>
  typeof value === 'number' ? formatNumber(value) : String(value ?? '–');

/** How a value in a snapshot differs from the one before it. */
export function describeChange({ points }: Trend, snapshot: number): string {
  const at = points.findIndex((point) => point.snapshot === snapshot);
  if (at < 1) return at === 0 ? 'First value' : '';
  const [before, { value }] = [points[at - 1], points[at]];
  if (before.value === value) return `No change since #${before.snapshot}`;
  if (typeof value !== 'number' || typeof before.value !== 'number') {
    return `Was ${formatValue(before.value)} in #${before.snapshot}`;
  }
  return `${value > before.value ? '+' : '−'}${formatValue(Math.abs(value - before.value))} since #${before.snapshot}`;
}
