import {
  Box,
  Brain,
  ChartSpline,
  Dices,
  FileInput,
  FileText,
  Globe,
  Network,
  Scale,
  SquareFunction,
  SquareTerminal,
  Table2,
  Tags,
  Variable,
  type LucideIcon,
} from 'lucide-react';
import type { PlannedTask } from '#http/api';
import { counted } from '../../components/index.js';
import { describeProgress, firstLine, type Status } from '../../runs/index.js';

const KINDS: Partial<Record<string, { label: string; icon: LucideIcon }>> = {
  load: { label: 'Input relation', icon: FileInput },
  script: { label: 'Script', icon: SquareTerminal },
  labels: { label: 'Saved labels', icon: Tags },
  derive: { label: 'Derived relation', icon: Table2 },
  udf: { label: 'Function call', icon: SquareFunction },
  reason: { label: 'Reasoner', icon: Brain },
  variables: { label: 'Grounding of variables', icon: Variable },
  factors: { label: 'Grounding of an inference rule', icon: Network },
  learn: { label: 'Learning', icon: Scale },
  infer: { label: 'Inference', icon: Dices },
  map: { label: 'Inference', icon: Globe },
  plots: { label: 'Calibration', icon: ChartSpline },
  reports: { label: 'Reports', icon: FileText },
};

export const kindOf = ({ kind }: PlannedTask): { label: string; icon: LucideIcon } =>
  KINDS[kind] ?? { label: 'Task', icon: Box };

/** A failure counts for as long as the task has still to be done. */
export function statusOf({ state, last }: PlannedTask): Status {
  if (last?.status === 'running') return 'running';
  return last?.status === 'failed' && state !== 'fresh' && state !== 'pinned' ? 'failed' : state;
}

export function rowsOf({ relations }: PlannedTask): number | undefined {
  const counts = relations.flatMap(({ rows }) => rows ?? []);
  return counts.length > 0 ? counts.reduce((sum, rows) => sum + rows) : undefined;
}

/** What most needs saying about a task, in one line. */
export function noteOn(task: PlannedTask): string {
  const [status, rows] = [statusOf(task), rowsOf(task)];
  if (status === 'running') return describeProgress(task.last?.progress);
  if (status === 'failed') return firstLine(task.last?.outcome ?? '');
  if (status === 'stale') return task.reasons.join('; ');
  if (rows !== undefined) return counted(rows, 'row');
  return task.last?.status === 'succeeded' ? firstLine(task.last.outcome ?? '') : '';
}
