import { useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { Label } from '#http/api';
import { Kbd, Row, TextArea, TextInput, useKeys } from '../../components/index.js';
import styles from './item.module.css';

/** The shortcuts for tags. The digits 1 to 3 are the verdicts'. */
const TAG_KEYS = ['4', '5', '6', '7', '8', '9'];
const MOST_OFFERED = 12;

interface TagsProps {
  readonly label: Label;
  /** The sample's tags, in an order that does not change. */
  readonly known: readonly string[];
  readonly roleError: string | undefined;
  readonly onChange: (change: Partial<Label>) => void;
}

export function TagsAndNote({
  label: { tags, note },
  known,
  roleError,
  onChange,
}: TagsProps): ReactNode {
  const [tagInput, noteInput] = [useRef<HTMLInputElement>(null), useRef<HTMLTextAreaElement>(null)];
  const list = useId();
  const [draft, setDraft] = useState('');
  const offered = [...new Set([...known.slice(0, MOST_OFFERED), ...tags])];
  const toggle = (tag: string): void =>
    onChange({ tags: tags.includes(tag) ? tags.filter((each) => each !== tag) : [...tags, tag] });
  useKeys({
    t: () => tagInput.current?.focus(),
    n: () => noteInput.current?.focus(),
    ...Object.fromEntries(
      offered.slice(0, TAG_KEYS.length).map((tag, at) => [TAG_KEYS[at], () => toggle(tag)]),
    ),
  });
  /** Enter and Escape leave the field, which turns the shortcuts back on. */
  const leave = (event: KeyboardEvent<HTMLElement>): boolean => {
    const enters = event.key === 'Enter' && !event.shiftKey;
    if ((!enters && event.key !== 'Escape') || event.nativeEvent.isComposing) return false;
    event.preventDefault();
    event.currentTarget.blur();
    return true;
  };
  const endTag = (event: KeyboardEvent<HTMLElement>): void => {
    if (!leave(event)) return;
    const tag = draft.trim();
    if (event.key === 'Enter' && tag && !tags.includes(tag)) toggle(tag);
    setDraft('');
  };
  const locked = { readOnly: Boolean(roleError), title: roleError };
  return (
    <div className={styles.extras}>
      <Row gap={6} role="group" aria-label="Tags">
        {offered.map((tag, at) => (
          <button
            key={tag}
            type="button"
            className={styles.tag}
            aria-pressed={tags.includes(tag)}
            aria-disabled={Boolean(roleError)}
            title={roleError}
            onClick={() => toggle(tag)}
          >
            <span className="truncate">{tag}</span>
            {TAG_KEYS[at] && <Kbd>{TAG_KEYS[at]}</Kbd>}
          </button>
        ))}
        <TextInput
          ref={tagInput}
          className={styles.newTag}
          aria-label="Add a tag"
          placeholder="Add a tag (t)"
          list={list}
          maxLength={200}
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
          onKeyDown={endTag}
          {...locked}
        />
        <datalist id={list}>
          {known.slice(MOST_OFFERED).map((tag) => (
            <option key={tag} value={tag} />
          ))}
        </datalist>
      </Row>
      <TextArea
        ref={noteInput}
        className={styles.note}
        rows={1}
        aria-label="Note"
        placeholder="Note (n)"
        maxLength={20_000}
        value={note}
        onChange={({ target }) => onChange({ note: target.value })}
        onKeyDown={leave}
        {...locked}
      />
    </div>
  );
}
