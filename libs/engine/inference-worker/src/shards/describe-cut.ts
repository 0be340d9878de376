import { counted } from '#base/diagnostics';
import type { ShardPlan } from './sharded-task.js';

export function describeCut({ cut, round }: ShardPlan): string {
  const boundary = cut.boundary > 0 ? `, ${counted(cut.boundary, 'variable')} on a boundary` : '';
  return `${counted(cut.shards, 'shard')}${boundary}, ${counted(round.number, 'round')}`;
}
