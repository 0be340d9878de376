import type { Trend } from '#api';

type Value = Trend['points'][number]['value'];

const plain = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });
const moment = new Intl.DateTimeFormat('en', {
  dateStyle: 'medium',
  timeStyle: 'short',
  hourCycle: 'h23',
});

export function formatValue(value: Value): string {
  if (typeof value !== 'number') return String(value ?? '–');
  return (Math.abs(value) < 1 ? small : plain).format(value);
}

export const formatTick = (value: number): string =>
  Math.abs(value) < 100_000 ? formatValue(value) : short.format(value);
export const formatMoment = (taken: string): string => moment.format(new Date(taken));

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
