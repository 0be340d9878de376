import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { Given, Output } from '#http/api';
import { appPath, useAction, useApp } from '../../api/index.js';
import { Button, Columns, Dialog, Field, Select, TextInput } from '../../components/index.js';
import styles from './overview.module.css';

type Strategy = Given<'drawSample'>['strategy'];

const STRATEGIES: readonly (readonly [Strategy, string, string])[] = [
  [
    'stratified',
    'Across probabilities',
    'Some facts from each range. Measures precision, recall and calibration.',
  ],
  [
    'above',
    'Above a threshold',
    'Measures precision: how many of the facts that you would keep are right.',
  ],
  [
    'uncertain',
    'Least certain',
    'The unlabelled facts nearest 0.5, for the model to learn from. Measures nothing.',
  ],
  [
    'random',
    'At random',
    'Any candidate, with the same chance. Takes many labels where true facts are rare.',
  ],
  [
    'texts',
    'Texts, for recall',
    'Mark the facts that each text states, and see how many the app found.',
  ],
];

/** The default draw starts at the threshold that Quality and `deepdive evaluate` start at. */
const thresholdFor = (strategy: Strategy): string => (strategy === 'stratified' ? '0.5' : '0.9');

interface DrawProps {
  readonly relations: Output<'listLabellable'>;
  readonly onClose: () => void;
}

export function DrawDialog({ relations, onClose }: DrawProps): ReactNode {
  const [app, navigate] = [useApp(), useNavigate()];
  const [form, setForm] = useState({
    relation: relations[0].name,
    threshold: thresholdFor('stratified'),
    size: '100',
    containing: '',
    name: '',
  });
  const [strategy, setStrategy] = useState<Strategy>('stratified');
  const draw = useAction('drawSample', {
    refreshes: ['listSamples'],
    onSuccess: ({ id }) => navigate(appPath(app, 'labelling', id)),
  });
  const bind = (field: keyof typeof form): object => ({
    value: form[field],
    onChange: ({ target }: { target: { value: string } }) =>
      setForm({ ...form, [field]: target.value }),
  });
  const choose = (next: Strategy): void => {
    if (form.threshold === thresholdFor(strategy))
      setForm({ ...form, threshold: thresholdFor(next) });
    setStrategy(next);
  };
  const hasTexts = relations.some(({ name, texts }) => name === form.relation && texts);
  const submit = (): void => {
    const containing = strategy === 'texts' ? form.containing.trim() : undefined;
    draw.mutate({
      app,
      ...form,
      strategy,
      containing,
      threshold: Number(form.threshold),
      size: Number(form.size),
    });
  };
  const actions = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={draw.isPending}>
        Draw
      </Button>
    </>
  );
  return (
    <Dialog
      title="Draw a sample"
      wide
      onClose={onClose}
      onSubmit={submit}
      actions={actions}
      error={draw.error}
    >
      <Field label="Relation">
        <Select {...bind('relation')}>
          {relations.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </Select>
      </Field>
      <div className={styles.choices} role="radiogroup" aria-label="What to draw">
        {STRATEGIES.map(([value, title, about]) => {
          const refused = value === 'texts' && !hasTexts;
          return (
            <label key={value}>
              <input
                type="radio"
                name="strategy"
                checked={value === strategy}
                disabled={refused}
                onChange={() => choose(value)}
              />
              <strong>{title}</strong>
              <span className="muted small">
                {refused ? 'This takes @references that lead from a fact to its text.' : about}
              </span>
            </label>
          );
        })}
      </div>
      <Columns least={140}>
        <Field label="How many">
          <TextInput type="number" required min={1} max={1000} {...bind('size')} />
        </Field>
        <Field label="Threshold">
          <TextInput
            type="number"
            required
            min={0}
            max={1}
            step="any"
            disabled={strategy === 'uncertain'}
            {...bind('threshold')}
          />
        </Field>
        <Field label="Name">
          <TextInput placeholder="Optional" maxLength={200} {...bind('name')} />
        </Field>
      </Columns>
      {strategy === 'texts' && (
        <Field
          label="Only texts that contain"
          hint="Words between commas, for facts that few texts state. Recall is then that within such texts."
        >
          <TextInput placeholder="Optional" maxLength={500} {...bind('containing')} />
        </Field>
      )}
    </Dialog>
  );
}
