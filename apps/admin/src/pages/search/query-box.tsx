import { CircleHelp } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { Button, Card, Details, SearchInput, Stack, useKeys } from '../../components/index.js';
import styles from './search.module.css';

const SYNTAX = [
  ['ann lee', 'Both words, whatever their case and accents'],
  ['"ann lee"', 'The phrase'],
  ['marri*', 'A word that begins so'],
  ['wife OR husband', 'Either'],
  ['-brother', 'Without it'],
  ['field:ann', 'The word in that field'],
  ['field="Ann Lee"', 'Just that value; also !=, <, <=, >, >= and =null'],
];

interface QueryBoxProps {
  readonly relation: string;
  readonly value: string;
  readonly fields: readonly string[];
  readonly onSubmit: (query: string) => void;
}

export function QueryBox({ relation, value, fields, onSubmit }: QueryBoxProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [helping, setHelping] = useState(false);
  // The typed text is kept until the query in the URL changes, as it does after Back.
  const [draft, setDraft] = useState({ over: value, text: value });
  if (draft.over !== value) setDraft({ over: value, text: value });
  useKeys({ '/': () => input.current?.select() });
  return (
    <>
      <form
        role="search"
        className={styles.box}
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit(draft.text.trim());
        }}
      >
        <SearchInput
          ref={input}
          label={`Search ${relation}`}
          value={draft.text}
          maxLength={1000}
          onChange={({ target }) => {
            setDraft({ over: value, text: target.value });
            if (target.value === '') onSubmit('');
          }}
        />
        <Button type="submit" variant="primary">
          Search
        </Button>
        <Button
          icon={CircleHelp}
          label="How to search"
          aria-expanded={helping}
          onClick={() => setHelping(!helping)}
        />
      </form>
      {helping && (
        <Card>
          <Stack gap={12}>
            <Details items={SYNTAX.map(([example, meaning]) => [example, meaning])} />
            <p className={`small muted ${styles.fields}`}>
              Fields:{' '}
              {fields.map((field) => (
                <code key={field}>{field}</code>
              ))}
            </p>
            <p className="small muted">
              Keys: / to type a query, j and k to move through the results, Enter to open one.
            </p>
          </Stack>
        </Card>
      )}
    </>
  );
}
