import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Sample } from '#http/api';
import { Kbd, useKeys } from '../../components/index.js';
import { VERDICTS } from '../../facts/index.js';
import styles from './item.module.css';
import type { Judging } from './use-judging.js';

/** A text is not right or wrong: it has been read, or not. */
const FOR_TEXTS = [{ ...VERDICTS[0], name: 'All marked' }, VERDICTS[2]];

export function VerdictButtons({
  mode,
  judging,
}: {
  mode: Sample['mode'];
  judging: Judging;
}): ReactNode {
  const { item, judge, undo, roleError } = judging;
  const verdicts = mode === 'recall' ? FOR_TEXTS : VERDICTS;
  const given = item?.label.verdict;
  useKeys({
    ...Object.fromEntries(
      verdicts.flatMap(({ verdict, keys }) => keys.map((key) => [key, () => judge(verdict)])),
    ),
    0: () => judge(null),
    z: undo,
  });
  return (
    // A click leaves the focus where it is, so that Enter goes on marking words.
    <div
      className={styles.verdicts}
      role="group"
      aria-label="Verdict"
      onMouseDown={(event) => event.preventDefault()}
    >
      {verdicts.map(({ verdict, name, tone, icon: Icon, keys }) => (
        <button
          key={verdict}
          type="button"
          data-tone={tone}
          aria-pressed={given === verdict}
          aria-disabled={Boolean(roleError)}
          aria-keyshortcuts={keys.join(' ')}
          title={roleError}
          onClick={() => judge(given === verdict ? null : verdict)}
        >
          <Icon /> {name} <Kbd>{keys[0]}</Kbd>
        </button>
      ))}
      <button
        type="button"
        data-tone="neutral"
        disabled={!undo}
        aria-keyshortcuts="z"
        onClick={undo}
      >
        <Undo2 /> Undo <Kbd>z</Kbd>
      </button>
    </div>
  );
}
