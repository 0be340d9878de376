import {
  Ban,
  CircleCheck,
  CircleDashed,
  CircleDotDashed,
  CircleX,
  Clock,
  LoaderCircle,
  Pin,
  RefreshCw,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { PlannedTask, Run } from '#http/api';
import { Badge, type Tone } from '../components/index.js';

export type Status = Run['status'] | PlannedTask['state'];

/** Each has an icon of its own, so that none is told by colour alone. */
export const STATUSES: Record<Status, { label: string; tone: Tone; icon: LucideIcon }> = {
  queued: { label: 'Queued', tone: 'neutral', icon: Clock },
  running: { label: 'Running', tone: 'accent', icon: LoaderCircle },
  succeeded: { label: 'Succeeded', tone: 'good', icon: CircleCheck },
  failed: { label: 'Failed', tone: 'bad', icon: CircleX },
  cancelled: { label: 'Cancelled', tone: 'neutral', icon: Ban },
  fresh: { label: 'Up to date', tone: 'good', icon: CircleCheck },
  stale: { label: 'Stale', tone: 'warn', icon: RefreshCw },
  maybe: { label: 'May be stale', tone: 'neutral', icon: CircleDotDashed },
  pinned: { label: 'Pinned', tone: 'info', icon: Pin },
  'not-needed': { label: 'Not needed', tone: 'neutral', icon: CircleDashed },
};

export function StatusIcon({ status }: { status: Status }): ReactNode {
  const { icon: Icon, tone, label } = STATUSES[status];
  return (
    <Icon
      role="img"
      aria-label={label}
      data-tone={tone}
      style={{ color: 'var(--tone)' }}
      className={status === 'running' ? 'spinning' : undefined}
    />
  );
}

export function StatusBadge({ status }: { status: Status }): ReactNode {
  const { icon: Icon, tone, label } = STATUSES[status];
  return (
    <Badge tone={tone}>
      <Icon className={status === 'running' ? 'spinning' : undefined} />
      {label}
    </Badge>
  );
}
