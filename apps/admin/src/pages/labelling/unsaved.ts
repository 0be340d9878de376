// Changes to labels are shown at once and sent at once. Until the controller has one it is kept
// here, outside any page, and sent again after an outage.
import { useSyncExternalStore } from 'react';
import type { Label, Sample, SampleItem } from '#http/api';
import { ApiError, call, queryClient, refresh } from '../../api/index.js';
import { toast } from '../../components/index.js';

const RETRY_MS = 1000;

export interface Unsaved {
  readonly app: string;
  readonly sample: number;
  readonly item: Pick<SampleItem, 'key' | 'position'>;
  readonly change: Partial<Label>;
  /** Whether an attempt has failed. */
  readonly late?: boolean;
}

/** By item. Each has one request at a time, so its changes arrive in order. */
let unsaved: ReadonlyMap<string, Unsaved> = new Map();
const listeners = new Set<() => void>();

function put(id: string, entry: Unsaved | undefined): void {
  const next = new Map(unsaved);
  if (entry) next.set(id, entry);
  else next.delete(id);
  unsaved = next;
  for (const listener of listeners) listener();
}

/** A sample's letters, with changes that it does not have yet. */
export function withVerdicts(states: string, entries: readonly Unsaved[]): string {
  return entries.reduce(
    (letters, { item: { position }, change: { verdict } }) =>
      verdict === undefined
        ? letters
        : letters.slice(0, position) + (verdict?.[0] ?? '-') + letters.slice(position + 1),
    states,
  );
}

/** So that the page does not go back to the old label until it has read the new one. */
function remember(entry: Unsaved): void {
  const { app, sample: id, item, change } = entry;
  queryClient.setQueriesData<SampleItem[]>({ queryKey: ['listItems', { app, id }] }, (items) =>
    items?.map((each) =>
      each.position === item.position ? { ...each, label: { ...each.label, ...change } } : each,
    ),
  );
  queryClient.setQueryData<Sample>(
    ['getSample', { app, id }],
    (sample) => sample && { ...sample, states: withVerdicts(sample.states, [entry]) },
  );
}

async function send(id: string): Promise<void> {
  for (let entry; (entry = unsaved.get(id));) {
    const { app, sample, item, change } = entry;
    // Browsers refuse a large request that is to outlive its page.
    const keepalive = JSON.stringify([item.key, change]).length < 4000;
    try {
      await call('labelItem', { app, id: sample, key: item.key, ...change }, { keepalive });
      remember(entry);
    } catch (error) {
      const status = error instanceof ApiError ? error.status : 0;
      if (status === 0 || status === 401 || status >= 500) {
        put(id, { ...unsaved.get(id)!, late: true });
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        continue;
      }
      toast(new Error(`item ${item.position + 1} was not saved: ${(error as Error).message}`));
    }
    if (unsaved.get(id) === entry) put(id, undefined);
  }
  await refresh('getSample', 'listItems', 'listSamples', 'listLabelled');
}

export function saveChange(entry: Unsaved): void {
  const id = JSON.stringify([entry.app, entry.sample, entry.item.key]);
  const earlier = unsaved.get(id);
  put(id, { ...entry, late: earlier?.late, change: { ...earlier?.change, ...entry.change } });
  if (!earlier) void send(id);
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useUnsaved(app: string, sample: number): Unsaved[] {
  const all = useSyncExternalStore(subscribe, () => unsaved);
  return [...all.values()].filter((entry) => entry.app === app && entry.sample === sample);
}

addEventListener('beforeunload', (event) => {
  if (unsaved.size > 0) event.preventDefault();
});
