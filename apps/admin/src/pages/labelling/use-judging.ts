import { useEffect, useState } from 'react';
import { useSearchParams } from 'react-router';
import type { Label, Sample, SampleItem } from '#http/api';
import { useApi, useApp, useRoleError, type ApiError } from '../../api/index.js';
import { toast } from '../../components/index.js';
import { saveChange, useUnsaved, withVerdicts } from './unsaved.js';

const PAGE_SIZE = 20;

export interface Judging {
  readonly position: number;
  /** The current item. Like `states`, it includes unsaved changes. Undefined while it loads. */
  readonly item: SampleItem | undefined;
  readonly error: ApiError | null;
  readonly retry: () => unknown;
  readonly states: string;
  readonly saving: 'saved' | 'saving' | 'late';
  /** Why the user may not label. */
  readonly roleError: string | undefined;
  readonly go: (position: number) => void;
  readonly change: (change: Partial<Label>) => void;
  /** Gives a verdict, and goes on to the next item that has none. */
  readonly judge: (verdict: Label['verdict']) => void;
  readonly undo: (() => void) | undefined;
}

function nextToJudge(states: string, position: number): number {
  const open = [states.indexOf('-', position + 1), states.slice(0, position).indexOf('-')];
  return open.find((at) => at >= 0) ?? Math.min(position + 1, states.length - 1);
}

/** Where the user is in a sample, and all that they can do there. */
export function useJudging(sample: Sample): Judging {
  const [app, roleError, { id }] = [useApp(), useRoleError('labeller'), sample];
  const unsaved = useUnsaved(app, id);
  const states = withVerdicts(sample.states, unsaved);
  const within = (at: number): number => Math.max(0, Math.min(states.length - 1, at));
  // The position is kept in state and only copied to the URL, which would lag behind quick key
  // presses.
  const [parameters] = useSearchParams();
  const [wanted, setPosition] = useState(
    () => (parseInt(parameters.get('item') ?? '') || states.indexOf('-') + 1) - 1,
  );
  const position = within(wanted);
  useEffect(() => {
    try {
      history.replaceState(history.state, '', `?item=${position + 1}`);
    } catch {
      // Safari limits how often the URL may change, and a key that is held down exceeds that.
    }
  }, [position]);
  const [done, setDone] = useState<readonly SampleItem[]>([]);

  const pageOf = (at: number): Parameters<typeof useApi<'listItems'>>[1] => ({
    app,
    id,
    offset: at - (at % PAGE_SIZE),
    limit: PAGE_SIZE,
  });
  const page = useApi('listItems', pageOf(position));
  useApi('listItems', pageOf(within(nextToJudge(states, position) + PAGE_SIZE / 2)));
  const stored = page.data?.find((each) => each.position === position);
  const pending = unsaved.find(({ item }) => item.position === position);
  const item = stored && { ...stored, label: { ...stored.label, ...pending?.change } };

  const change = (change: Partial<Label>): void => {
    if (roleError) toast(roleError);
    else if (item) saveChange({ app, sample: id, item, change });
  };
  const judge = (verdict: Label['verdict']): void => {
    change({ verdict });
    if (roleError || !item) return;
    setDone([...done, item]);
    if (verdict) setPosition(nextToJudge(states, position));
  };
  const last = done.at(-1);
  const undo = (item: SampleItem): void => {
    saveChange({ app, sample: id, item, change: { verdict: item.label.verdict } });
    setDone(done.slice(0, -1));
    setPosition(item.position);
  };
  return {
    position,
    item,
    error: page.error,
    retry: page.refetch,
    states,
    saving: unsaved.some(({ late }) => late) ? 'late' : unsaved.length > 0 ? 'saving' : 'saved',
    roleError,
    go: (at) => setPosition(within(at)),
    change,
    judge,
    undo: last && (() => undo(last)),
  };
}
