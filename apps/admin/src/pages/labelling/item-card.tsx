import { ChevronLeft, ChevronRight, Microscope } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { Sample } from '#http/api';
import { useApp } from '../../api/index.js';
import {
  Badge,
  Button,
  Details,
  Failed,
  formatCount,
  LinkButton,
  Loading,
  ProbabilityBar,
  Row,
  useKeys,
} from '../../components/index.js';
import { factPath, VERDICTS } from '../../facts/index.js';
import { ItemText, markedPart } from './item-text.js';
import styles from './item.module.css';
import { TagsAndNote } from './tags-and-note.js';
import type { Judging } from './use-judging.js';

/** Tags in the order in which they were first seen, so that each keeps its keyboard shortcut. */
function useKnownTags(present: readonly string[]): readonly string[] {
  const [known, setKnown] = useState<readonly string[]>([]);
  const all = [...new Set([...known, ...present])];
  if (all.length > known.length) setKnown(all);
  return all;
}

export function ItemCard({ sample, judging }: { sample: Sample; judging: Judging }): ReactNode {
  const { item, position, states, error, retry, go, change, roleError } = judging;
  const [app, navigate] = [useApp(), useNavigate()];
  const known = useKnownTags([...sample.tags.map(({ name }) => name), ...(item?.label.tags ?? [])]);
  const why = item && sample.relation === sample.subject && factPath(app, sample.subject, item.key);
  const [back, on] = [(): void => go(position - 1), (): void => go(position + 1)];
  useKeys({
    ArrowUp: back,
    ArrowDown: on,
    k: back,
    j: on,
    w: why ? () => void navigate(why) : undefined,
    ...(markedPart(sample, item) < 0 && { ArrowLeft: back, ArrowRight: on }),
  });
  const verdict = VERDICTS.find((each) => each.verdict === item?.label.verdict);
  return (
    <article className={`card ${styles.judged}`} data-tone={verdict?.tone} aria-label="Item">
      <header className={styles.header}>
        <Row gap={2}>
          <Button small variant="ghost" icon={ChevronLeft} label="Previous item" onClick={back} />
          <h2 className="numeric" aria-live="polite">
            {formatCount(position + 1)} of {formatCount(states.length)}
          </h2>
          <Button small variant="ghost" icon={ChevronRight} label="Next item" onClick={on} />
          {verdict && (
            <Badge tone={verdict.tone} icon={verdict.icon}>
              {sample.mode === 'recall' && verdict.verdict === 'correct' ? 'Read' : verdict.name}
            </Badge>
          )}
        </Row>
        <Row gap={12}>
          {sample.relation && <span className="mono muted">{sample.relation}</span>}
          {typeof item?.probability === 'number' && (
            <span title="Its probability when the sample was drawn">
              <ProbabilityBar value={item.probability} />
            </span>
          )}
          {why && (
            <LinkButton small variant="ghost" icon={Microscope} to={why}>
              Why
            </LinkButton>
          )}
        </Row>
      </header>
      {item ? (
        <div key={position}>
          <div className={styles.text}>
            <ItemText sample={sample} item={item} onMarks={(marks) => change({ marks })} />
          </div>
          <TagsAndNote label={item.label} known={known} roleError={roleError} onChange={change} />
        </div>
      ) : (
        <div className={styles.text}>
          {error ? <Failed error={error} retry={retry} /> : <Loading />}
        </div>
      )}
      {item && item.parts.length > 0 && (
        <details className={styles.fields}>
          <summary className="muted small">Columns</summary>
          <Details items={item.fields} />
        </details>
      )}
    </article>
  );
}
