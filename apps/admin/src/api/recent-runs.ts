import type { UseQueryResult } from '@tanstack/react-query';
import type { Run } from '#http/api';
import type { ApiError } from './call.js';
import { useApi } from './queries.js';

export const isUnfinished = ({ finishedAt }: Run): boolean => finishedAt === null;

/** An app's latest runs, newest first. The frame keeps them current for every page. */
export function useRecentRuns(app: string, { poll = false } = {}): UseQueryResult<Run[], ApiError> {
  return useApi(
    'listRuns',
    { app, limit: 10 },
    {
      refetchInterval: poll && (({ state }) => (state.data?.some(isUnfinished) ? 750 : 2000)),
    },
  );
}
