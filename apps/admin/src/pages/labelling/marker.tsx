import { X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Label, Sample, SampleItem } from '#http/api';
import {
  Badge,
  Button,
  formatProbability,
  Kbd,
  Row,
  Segmented,
  seriesColour,
  useKeys,
} from '../../components/index.js';
import styles from './item.module.css';
import { Words, type Highlight } from './words.js';

type Mark = Label['marks'][number];

interface MarkerProps {
  readonly sample: Sample;
  readonly item: SampleItem;
  readonly words: readonly string[];
  readonly highlights: readonly Highlight[];
  readonly onChange: (marks: Mark[]) => void;
}

function Outcome({ found, threshold }: { found: number | null; threshold: number }): ReactNode {
  if (found === null) return <Badge tone="bad">Missed: no candidate</Badge>;
  if (found < threshold) return <Badge tone="warn">Missed: only {formatProbability(found)}</Badge>;
  return <Badge tone="good">Found at {formatProbability(found)}</Badge>;
}

const spell = ({ name, spans }: Mark): string =>
  JSON.stringify([name, spans.map(({ words }) => words)]);

/** Tracks whether Shift is held, since `useKeys` does not pass the event to its handlers. */
function useShift(): { readonly held: boolean } {
  const [shift] = useState({ held: false });
  useEffect(() => {
    const note = ({ shiftKey }: KeyboardEvent): void =>
      void Object.assign(shift, { held: shiftKey });
    addEventListener('keydown', note, true);
    return () => removeEventListener('keydown', note, true);
  }, [shift]);
  return shift;
}

/** A text in which the user picks out words, a run of them for each role of a mark. */
export function Marker({ sample, item, words, highlights, onChange }: MarkerProps): ReactNode {
  const { markKinds: kinds, threshold } = sample;
  const { marks } = item.label;
  const [kindAt, setKindAt] = useState(0);
  const [range, setRange] = useState<{ anchor: number; head: number }>();
  const [spans, setSpans] = useState<Mark['spans']>([]);
  const shift = useShift();
  const kind = kinds[kindAt];
  const role = kind.roles[spans.length];
  const selected = range
    ? [...words.keys()].slice(
        Math.min(range.anchor, range.head),
        Math.max(range.anchor, range.head) + 1,
      )
    : [];

  const pick = (head: number, extend: boolean): void =>
    setRange({ anchor: extend && range ? range.anchor : head, head });
  const move = (step: number): void =>
    pick(
      range ? (range.head + step + words.length) % words.length : step > 0 ? 0 : words.length - 1,
      shift.held,
    );
  const fix = (): void => {
    if (selected.length === 0) return;
    const mark = { name: kind.name, spans: [...spans, { role, words: selected }] };
    const whole = mark.spans.length === kind.roles.length;
    setSpans(whole ? [] : mark.spans);
    const others = marks.filter((each) =>
      kind.multiple ? spell(each) !== spell(mark) : each.name !== mark.name,
    );
    if (whole) onChange([...others, mark]);
    const next = selected.at(-1)! + 1;
    setRange(whole || next === words.length ? undefined : { anchor: next, head: next });
  };
  const choose = (at: number): void => {
    setKindAt(at);
    setSpans([]);
  };
  useKeys({
    ArrowLeft: () => move(-1),
    ArrowRight: () => move(1),
    Enter: fix,
    Escape: () => (range ? setRange(undefined) : setSpans([])),
    Backspace: () =>
      spans.length > 0 ? setSpans(spans.slice(0, -1)) : onChange(marks.slice(0, -1)),
    m: () => choose((kindAt + 1) % kinds.length),
  });

  const slots = kinds.flatMap(({ name, roles }) => roles.map((role) => `${name} ${role}`));
  const colourOf = (name: string, role: string): string =>
    seriesColour(Math.max(0, slots.indexOf(`${name} ${role}`)));
  const lit = [{ name: kind.name, spans }, ...marks].flatMap(({ name, spans }) =>
    spans.map(({ role, words }) => ({ words, colour: colourOf(name, role) })),
  );
  const textOf = (places: readonly number[]): string => places.map((at) => words[at]).join(' ');
  return (
    <>
      <Words words={words} highlights={[...lit, ...highlights]} selected={selected} onPick={pick} />
      <Row className={styles.prompt} spread>
        {kinds.length > 1 && (
          <Segmented
            label="What to mark"
            value={String(kindAt)}
            onChange={(at) => choose(Number(at))}
            options={kinds.map(({ name }, at) => ({ value: String(at), label: name }))}
          />
        )}
        <span className="muted truncate" role="status">
          {selected.length > 0
            ? `Selected: ${textOf(selected)}`
            : `Select the words of ${role || kind.name}`}
        </span>
        {/* Clicking does not take the focus, so that Enter still marks words. */}
        <Button
          small
          needs="labeller"
          disabled={selected.length === 0}
          onMouseDown={(event) => event.preventDefault()}
          onClick={fix}
        >
          Mark as {role || kind.name} <Kbd>Enter</Kbd>
        </Button>
      </Row>
      {marks.length > 0 && (
        <ul className={styles.marks} aria-label="Marks">
          {marks.map((mark, at) => (
            <li key={at}>
              <span className="mono muted">{mark.name}</span>
              <span className={styles.marked}>
                {mark.spans.map(({ words }) => textOf(words)).join(' · ')}
              </span>
              {item.found?.length === marks.length && (
                <Outcome found={item.found[at]} threshold={threshold ?? 0} />
              )}
              <Button
                small
                variant="ghost"
                icon={X}
                label="Remove this mark"
                needs="labeller"
                onClick={() => onChange(marks.toSpliced(at, 1))}
              />
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
