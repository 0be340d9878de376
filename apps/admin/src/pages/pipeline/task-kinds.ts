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
import type { TaskKindName } from '#language/plan';

interface KindLook {
  readonly label: string;
  readonly icon: LucideIcon;
  /** Whether its needs are what the user's own rules read, so that each is worth an edge. */
  readonly needsFromRules: boolean;
}

const KINDS: Record<TaskKindName, KindLook> = {
  load: { label: 'Input relation', icon: FileInput, needsFromRules: false },
  script: { label: 'Script', icon: SquareTerminal, needsFromRules: false },
  labels: { label: 'Saved labels', icon: Tags, needsFromRules: false },
  derive: { label: 'Derived relation', icon: Table2, needsFromRules: true },
  udf: { label: 'Function call', icon: SquareFunction, needsFromRules: true },
  reason: { label: 'Reasoner', icon: Brain, needsFromRules: true },
  variables: { label: 'Grounding of variables', icon: Variable, needsFromRules: false },
  factors: { label: 'Grounding of an inference rule', icon: Network, needsFromRules: true },
  learn: { label: 'Learning', icon: Scale, needsFromRules: false },
  infer: { label: 'Inference', icon: Dices, needsFromRules: false },
  map: { label: 'Inference', icon: Globe, needsFromRules: false },
  plots: { label: 'Calibration', icon: ChartSpline, needsFromRules: false },
  reports: { label: 'Reports', icon: FileText, needsFromRules: false },
};

/** A page that stays open while the controller is upgraded may meet a kind that it does not know. */
export const kindOf = ({ kind }: { kind: string }): KindLook =>
  KINDS[kind as TaskKindName] ?? { label: 'Task', icon: Box, needsFromRules: false };
