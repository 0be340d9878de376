import { CircleAlert, Info } from 'lucide-react';
import { useSyncExternalStore, type ReactNode } from 'react';
import { sentence } from './format.js';
import styles from './toasts.module.css';

let shown: readonly { readonly text: string; readonly failed: boolean }[] = [];
let changed = (): void => {};

/** Shows a confirmation or an error for a few seconds. */
export function toast(what: string | (Error & { hint?: string })): void {
  const failed = typeof what !== 'string';
  const text = failed ? [what.message, what.hint ?? []].flat().map(sentence).join(' ') : what;
  const entry = { text, failed };
  shown = [...shown.filter((other) => other.text !== text), entry];
  changed();
  setTimeout(
    () => {
      shown = shown.filter((other) => other !== entry);
      changed();
    },
    failed ? 10_000 : 4000,
  );
}

function subscribe(listener: () => void): () => void {
  changed = listener;
  return () => (changed = () => {});
}

export function Toasts(): ReactNode {
  return (
    <div className={styles.toasts} aria-live="polite">
      {useSyncExternalStore(subscribe, () => shown).map(({ text, failed }) => (
        <p key={text} data-tone={failed ? 'bad' : 'accent'}>
          {failed ? <CircleAlert /> : <Info />}
          {text}
        </p>
      ))}
    </div>
  );
}
