import type { ReactNode } from 'react';
import { counted, TextInput } from '../../components/index.js';
import styles from './facets.module.css';
import { useSearchState } from './use-search-state.js';

interface BoundProps {
  readonly label: string;
  readonly value: number;
  readonly onChange: (value: number) => void;
}

/**
 * A number field that commits on blur or Enter, so that a half-typed number does not start a
 * search.
 */
function Bound({ label, value, onChange }: BoundProps): ReactNode {
  const take = (input: HTMLInputElement): void => {
    if (!(input.valueAsNumber >= 0 && input.valueAsNumber <= 1)) input.value = String(value);
    else if (input.valueAsNumber !== value) onChange(input.valueAsNumber);
  };
  return (
    <TextInput
      ref={(input) =>
        void (input && input !== document.activeElement && (input.value = String(value)))
      }
      type="number"
      aria-label={label}
      min={0}
      max={1}
      step={0.05}
      defaultValue={value}
      onBlur={({ currentTarget }) => take(currentTarget)}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && take(currentTarget)}
    />
  );
}

export function ProbabilityFilter({ histogram }: { histogram: readonly number[] }): ReactNode {
  const [{ above, below }, change] = useSearchState();
  // A log scale, because most candidates are unlikely and would dwarf the other bars.
  const tallest = Math.log1p(Math.max(1, ...histogram));
  return (
    <section aria-label="Probability">
      <h2>Probability</h2>
      <div className={styles.histogram} aria-hidden>
        {histogram.map((count, bar) => {
          const [from, to] = [bar / histogram.length, (bar + 1) / histogram.length];
          return (
            <span
              key={bar}
              title={`${counted(count, 'fact')} from ${from} to ${to}. Click to begin here.`}
              data-kept={(to > above && from < below) || undefined}
              onClick={() => change({ above: from, below: below > from ? below : 1 })}
            >
              <span style={{ height: `${(100 * Math.log1p(count)) / tallest}%` }} />
            </span>
          );
        })}
      </div>
      <div className={styles.bounds}>
        <Bound label="Least probability" value={above} onChange={(above) => change({ above })} />
        <span className="muted">to</span>
        <Bound label="Greatest probability" value={below} onChange={(below) => change({ below })} />
      </div>
    </section>
  );
}
