import { Tags } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Accuracy } from '#review/results';
import { appPath, useApi, useApp } from '../../api/index.js';
import {
  Card,
  Columns,
  counted,
  Empty,
  formatCount,
  formatPercent,
  LinkButton,
  Loaded,
  Row,
  Segmented,
  Stat,
  useUrlState,
} from '../../components/index.js';
import { searchPath } from '../../facts/index.js';
import { CalibrationChart, CurveChart, FactsChart, LabelsChart, type Truth } from './charts.js';
import styles from './quality.module.css';

const TRUTHS = {
  saved: {
    label: 'Your labels',
    caveat:
      'They stand for all facts only if they were drawn at random; a sample above a threshold says nothing of recall.',
  },
  'held-out': {
    label: 'Held-out labels',
    caveat: 'They come from the supervision rules, so this measures agreement with those rules.',
  },
  training: {
    label: 'Training labels',
    caveat: 'The model learned from them, so this flatters it.',
  },
};

function ShareStat({
  label,
  of,
}: {
  label: string;
  of: Truth['curve'][number]['precision'];
}): ReactNode {
  const note = of
    ? `95% interval ${formatPercent(of.low, 1)} to ${formatPercent(of.high, 1)}`
    : 'No labelled fact to tell by';
  return <Stat label={label} value={of ? formatPercent(of.share, 1) : '–'} note={note} />;
}

function AllFacts({ facts }: { facts: readonly number[] }): ReactNode {
  return (
    <Card title="All facts" description="A U means that the model has made up its mind.">
      <FactsChart facts={facts} />
    </Card>
  );
}

function Measured({
  relation,
  accuracy: { facts, truths },
}: {
  relation: string;
  accuracy: Accuracy;
}): ReactNode {
  const app = useApp();
  const [against, setAgainst] = useUrlState('against', '');
  const [shared, share] = useUrlState('threshold', '0.5');
  // The address is written when the slider is let go: browsers limit how often it may change.
  const [step, setStep] = useState(() =>
    Math.min(99, Math.max(0, Math.round(100 * Number(shared)) || 0)),
  );
  const truth =
    truths.find(({ name }) => name === against) ??
    truths.find(({ name }) => name === 'held-out') ??
    truths[0];
  const { threshold, precision, recall, f1 } = truth.curve[step];
  const best = truth.curve.reduce((a, b) => ((b.f1 ?? 0) > (a.f1 ?? 0) ? b : a));
  const above = facts.slice(step).reduce((sum, count) => sum + count, 0);
  const keep = (): void => share(String(threshold));
  return (
    <>
      <Row spread gap={16}>
        <Segmented
          label="Measure against"
          value={truth.name}
          onChange={setAgainst}
          options={truths.map(({ name }) => ({ value: name, label: TRUTHS[name].label }))}
        />
        <label className={styles.threshold}>
          Threshold
          <input
            type="range"
            min={0}
            max={0.99}
            step={0.01}
            value={threshold}
            onChange={({ target }) => setStep(Math.round(100 * target.valueAsNumber))}
            onPointerUp={keep}
            onKeyUp={keep}
          />
          <b className="numeric" aria-hidden>
            {threshold.toFixed(2)}
          </b>
        </label>
      </Row>
      <p className="muted small">
        Measured against {formatCount(truth.positives)} true and{' '}
        {counted(truth.negatives, 'false label')}. {TRUTHS[truth.name].caveat}
      </p>
      <Columns least={180}>
        <Stat
          label="Facts at or above the threshold"
          value={formatCount(above)}
          note={
            <Link to={searchPath(app, relation, { above: String(threshold) })}>Search them</Link>
          }
        />
        <ShareStat label="Precision" of={precision} />
        <ShareStat label="Recall" of={recall} />
        <Stat
          label="F1"
          value={f1?.toFixed(3) ?? '–'}
          note={
            best.f1
              ? `Best at ${best.threshold.toFixed(2)}, where it is ${best.f1.toFixed(3)}`
              : undefined
          }
        />
      </Columns>
      <Columns>
        <Card title="Precision and recall" description="At each threshold, with 95% intervals.">
          <CurveChart truth={truth} threshold={threshold} />
        </Card>
        <Card title="Calibration" description="Of the facts given 0.8, about 80% should be true.">
          <CalibrationChart truth={truth} />
        </Card>
        <Card
          title="Labelled facts"
          description="The false should be on the left, and the true on the right."
        >
          <LabelsChart truth={truth} />
        </Card>
        <AllFacts facts={facts} />
      </Columns>
    </>
  );
}

export function AccuracyView({ relation }: { relation: string }): ReactNode {
  const app = useApp();
  const query = useApi('getAccuracy', { app, relation });
  // Prefetches the next two tabs, which are slow after a run because they read every factor and
  // vote.
  const features = useApi('getFeatures', { app, relation }, { enabled: query.isSuccess });
  useApi('getSupervision', { app, relation }, { enabled: features.isSuccess });
  return (
    <Loaded query={query} lines={8}>
      {(accuracy) =>
        accuracy.truths.length > 0 ? (
          <Measured relation={relation} accuracy={accuracy} />
        ) : (
          <Columns>
            <Card>
              <Empty
                icon={Tags}
                title="No labels to measure against"
                action={<LinkButton to={appPath(app, 'labelling')}>Label a sample</LinkButton>}
              >
                Label some facts, or set <code>deepdive.calibration.holdout_fraction</code> in
                deepdive.conf.
              </Empty>
            </Card>
            <AllFacts facts={accuracy.facts} />
          </Columns>
        )
      }
    </Loaded>
  );
}
