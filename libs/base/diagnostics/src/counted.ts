export const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** `1 row`, `2,500 rows`. */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `+10 −2 rows`, `+1 row`. */
export function describeCounts({ added, removed }: { added: number; removed: number }): string {
  if (removed === 0) return added === 0 ? 'no change' : `+${counted(added, 'row')}`;
  if (added === 0) return `−${counted(removed, 'row')}`;
  return `+${withCommas(added)} −${withCommas(removed)} rows`;
}
