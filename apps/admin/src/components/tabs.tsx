import { useId, type KeyboardEvent, type ReactNode } from 'react';
import { NavLink } from 'react-router';
import styles from './tabs.module.css';

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
  readonly options: readonly { readonly value: Value; readonly label: ReactNode }[];
}

function moveByArrows(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const tabs = [...event.currentTarget.querySelectorAll('button')];
  const next = tabs.at((tabs.indexOf(event.target as HTMLButtonElement) + step) % tabs.length)!;
  next.focus();
  next.click();
}

/** Views of one thing. */
export function Tabs<Value extends string>({
  label,
  value,
  onChange,
  options,
}: ChoiceProps<Value>): ReactNode {
  return (
    <div className={styles.tabs} role="tablist" aria-label={label} onKeyDown={moveByArrows}>
      {options.map((option) => (
        <button
          key={option.value}
          type="button"
          role="tab"
          aria-selected={option.value === value}
          tabIndex={option.value === value ? 0 : -1}
          onClick={() => onChange(option.value)}
        >
          {option.label}
        </button>
      ))}
    </div>
  );
}

interface LinkTabsProps {
  readonly label: string;
  readonly links: readonly {
    readonly to: string;
    readonly label: ReactNode;
    readonly end?: boolean;
  }[];
}

/** Tabs that are pages of their own. */
export function LinkTabs({ label, links }: LinkTabsProps): ReactNode {
  return (
    <nav className={styles.tabs} aria-label={label}>
      {links.map(({ to, label, end }) => (
        <NavLink key={to} to={to} end={end}>
          {label}
        </NavLink>
      ))}
    </nav>
  );
}

/** One of a few settings, all in view. */
export function Segmented<Value extends string>({
  label,
  value,
  onChange,
  options,
}: ChoiceProps<Value>): ReactNode {
  const name = useId();
  return (
    <div className={styles.segmented} role="radiogroup" aria-label={label}>
      {options.map((option) => (
        <label key={option.value}>
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            onChange={() => onChange(option.value)}
          />
          {option.label}
        </label>
      ))}
    </div>
  );
}
