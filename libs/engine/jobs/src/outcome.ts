import { counted, describeCounts } from '#base/diagnostics';
import type { Written } from '#store/incremental';
import type { TaskOutcome } from './jobs.js';

/** For a task whose work is not counted in rows. */
export const plainOutcome = (summary: string): TaskOutcome => ({ summary, computed: 0, reused: 0 });

const sum = (tables: readonly Written[], count: (table: Written) => number): number =>
  tables.reduce((total, table) => total + count(table), 0);

export function tallyOf(tables: readonly Written[]): Omit<TaskOutcome, 'summary'> {
  const computed = sum(tables, ({ how, rows, others, added }) =>
    how === 'patched' ? added : rows - others,
  );
  return { computed, reused: sum(tables, ({ rows, others }) => rows - others) - computed };
}

/** For a task that wrote these tables; `made` says what is in them now. */
export function outcomeOf(made: string, tables: readonly Written[]): TaskOutcome {
  const { computed, reused } = tallyOf(tables);
  const others = sum(tables, ({ others }) => others);
  const counts = {
    added: sum(tables, ({ added }) => added),
    removed: sum(tables, ({ removed }) => removed),
  };
  const parts = [
    made,
    computed + reused > 0 &&
      others > 0 &&
      `${counted(others, 'row')} of them loaded by hand or by a script`,
    tables.every(({ how }) => how === 'recomputed') && 'made anew',
    tables.every(({ how }) => how !== 'created') && describeCounts(counts),
  ];
  return { summary: parts.filter(Boolean).join(', '), computed, reused };
}
