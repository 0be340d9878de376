// Optimistic updates of labels. A change is shown and sent at once. It is kept here, outside any
// page, until the controller confirms it, and is sent again after an outage.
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

/** Applies unsaved verdicts to a sample's `states`, which has one letter for each item. */
export function withVerdicts(states: string, entries: readonly Unsaved[]): string {
  return entries.reduce(
    (letters, { item: { position }, change: { verdict } }) =>
      verdict === undefined
        ? letters
        : letters.slice(0, position) + (verdict?.[0] ?? '-') + letters.slice(position + 1),
    states,
  );
}

/**
 * Writes a saved change into the query cache, so that the old label does not reappear before the
 * next fetch.
 */
function updateCache(entry: Unsaved): void {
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
    // `keepalive` lets the request outlive the page, but browsers allow that only for small ones.
    const keepalive = JSON.stringify([item.key, change]).length < 4000;
    try {
      await call('labelItem', { app, id: sample, key: item.key, ...change }, { keepalive });
      updateCache(entry);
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
