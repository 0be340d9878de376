import type { ReactNode } from 'react';
import type { Sample } from '#http/api';
import { counted, formatCount, formatPercent, Row } from '../../components/index.js';
import { VERDICTS } from '../../facts/index.js';
import { ExportButtons } from './export-buttons.js';
import styles from './sample-page.module.css';
import type { Judging } from './use-judging.js';
import { countJudged, MEASURES } from './wording.js';

/** How many items the map shows at once. */
const MAP_SIZE = 200;

function Estimate({
  estimate,
  sample: { threshold, strategy },
}: {
  estimate: Sample['estimates'][number];
  sample: Sample;
}): ReactNode {
  const { measure, successes, trials, estimate: share, low, high } = estimate;
  const name =
    MEASURES[measure] + (measure === 'share' || threshold === null ? '' : ` at ${threshold}`);
  const [place, width] = [(at: number): string => formatPercent(at, 1), high - low];
  return (
    <section aria-label={MEASURES[measure]}>
      <h2>{name}</h2>
      <Row spread style={{ alignItems: 'baseline' }}>
        <span className="figure large">{share === null ? '–' : formatPercent(share)}</span>
        <span className="muted numeric">
          {strategy === 'stratified'
            ? `weighted, from ${counted(trials, 'label')}`
            : `${formatCount(successes)} of ${formatCount(trials)}`}
        </span>
      </Row>
      {measure !== 'share' && (
        <div className={styles.scale}>
          {share !== null && (
            <span className={styles.interval} style={{ left: place(low), width: place(width) }} />
          )}
          {share !== null && <span className={styles.point} style={{ left: place(share) }} />}
        </div>
      )}
      <p className="muted small">
        {measure === 'share'
          ? 'These were chosen for being hard, so this is not the precision of the app.'
          : share !== null
            ? `${formatPercent(low)} to ${formatPercent(high)}, with 95% confidence`
            : 'The interval narrows as you go.'}
      </p>
    </section>
  );
}

/**
 * A square for each item, to click on. It is hidden from screen readers, as shortcuts also move
 * between items.
 */
function ItemMap({ states, position, go }: Judging): ReactNode {
  const first = position - (position % MAP_SIZE);
  return (
    <div className={styles.map} aria-hidden>
      {[...states.slice(first, first + MAP_SIZE)].map((letter, at) => (
        <span
          key={at}
          title={String(first + at + 1)}
          data-tone={VERDICTS.find(({ verdict }) => verdict.startsWith(letter))?.tone}
          data-here={first + at === position || undefined}
          onClick={() => go(first + at)}
        />
      ))}
    </div>
  );
}

/** The sample's estimates and progress so far. */
export function Tally({ sample, judging }: { sample: Sample; judging: Judging }): ReactNode {
  const { states, position, go } = judging;
  const judged = countJudged(states);
  return (
    <aside className={styles.tally} aria-label="Results">
      {sample.estimates.map((estimate) => (
        <Estimate key={estimate.measure} estimate={estimate} sample={sample} />
      ))}
      <section aria-label="Progress">
        <Row spread>
          <h2>Progress</h2>
          <span className="muted numeric">
            {formatCount(judged)} of {formatCount(states.length)}
          </span>
        </Row>
        <ItemMap {...judging} />
        {sample.mode === 'precision' && (
          <Row gap={12} className="small">
            {VERDICTS.map(({ verdict, tone }) => (
              <span key={verdict} className={styles.count} data-tone={tone}>
                {formatCount(states.split(verdict[0]).length - 1)} {verdict}
              </span>
            ))}
          </Row>
        )}
      </section>
      {sample.tags.length > 0 && (
        <section aria-label="Tags so far">
          <h2>Tags</h2>
          <div>
            {sample.tags.map(({ name, items }) => (
              <button
                key={name}
                type="button"
                className={styles.tagged}
                title={`Go to the next of its ${counted(items.length, 'item')}`}
                onClick={() => go(items.find((at) => at > position) ?? items[0])}
              >
                <span className="truncate">{name}</span>
                <span className="muted numeric">{formatCount(items.length)}</span>
              </button>
            ))}
          </div>
        </section>
      )}
      {judged > 0 && (
        <section aria-label="Export">
          <h2>Export</h2>
          <ExportButtons subject={sample.subject} sample={sample.id} />
        </section>
      )}
    </aside>
  );
}
