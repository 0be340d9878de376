import { Tags } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Accuracy, Evaluation, Figure } from '#review/results';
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
  Select,
  Stat,
  useUrlState,
} from '../../components/index.js';
import { searchPath } from '../../facts/index.js';
import { CalibrationChart, CurveChart, FactsChart } from './charts.js';
import styles from './quality.module.css';

const WANTED = ['0.5', '0.7', '0.8', '0.9', '0.95', '0.99'];

const percent = (share: number): string => formatPercent(share, 1);
const decimal = (value: number): string => value.toFixed(3);

interface FigureProps {
  readonly label: string;
  readonly of: Figure;
  readonly format?: (value: number) => string;
}

function FigureStat({ label, of, format = percent }: FigureProps): ReactNode {
  if (!of) return <Stat label={label} value="–" note="These labels cannot tell" />;
  const note = of.low < of.high ? `95% interval ${format(of.low)} to ${format(of.high)}` : 'Exact';
  return <Stat label={label} value={format(of.estimate)} note={note} />;
}

function WantedStat({ wanted: { precision, threshold, assured } }: Evaluation): ReactNode {
  const safer = assured === null ? 'More labels would tell.' : `To be sure, take ${assured}.`;
  return (
    <Stat
      label={`Threshold for ${formatPercent(precision)} precision`}
      value={threshold?.toFixed(2) ?? '–'}
      note={
        threshold === null
          ? 'None reaches it on these labels'
          : assured === threshold
            ? 'The whole interval reaches it'
            : `Picked on these labels, which flatters it. ${safer}`
      }
    />
  );
}

function AllFacts({ facts }: { facts: readonly number[] }): ReactNode {
  return (
    <Card title="All facts" description="A U means that the model has made up its mind.">
      <FactsChart facts={facts} />
    </Card>
  );
}

/** The evaluation's notes, and how often the model agrees with labels that measure nothing. */
function notesOf({ truths }: Accuracy, { notes, agreement }: Evaluation): string[] {
  const ofRules = truths
    .filter(({ name }) => name !== 'saved')
    .map(({ name, calibration, positives, negatives }) => {
      const agreed = calibration.reduce(
        (sum, range) => sum + (range.from >= 0.5 ? range.positives : range.negatives),
        0,
      );
      return `At 0.5, the model agrees with ${formatCount(agreed)} of ${counted(positives + negatives, `${name} label`)} from the app's own rules. That shows how well it has learned the rules, and not whether they are right.`;
    });
  if (agreement.labels === 0) return [...notes, ...ofRules];
  return [
    ...notes,
    `At 0.5, the model agrees with ${formatCount(agreement.agreed)} of your ${counted(agreement.labels, 'label')}. That says nothing of other facts.`,
    ...ofRules,
  ];
}

function Notes({ notes }: { notes: readonly string[] }): ReactNode {
  if (notes.length === 0) return null;
  return (
    <Card title="What the labels cannot tell">
      <ul className={styles.notes}>
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </Card>
  );
}

function Unmeasured({ notes }: { notes: readonly string[] }): ReactNode {
  const app = useApp();
  return (
    <Columns>
      <Card>
        <Empty
          icon={Tags}
          title="Not measured yet"
          action={<LinkButton to={appPath(app, 'labelling')}>Label a sample</LinkButton>}
        >
          Only people&apos;s labels on a random sample can tell how many facts are right. A hundred
          give a first answer.
        </Empty>
      </Card>
      <Notes notes={notes} />
    </Columns>
  );
}

interface MeasuredProps {
  readonly evaluation: Evaluation;
  /** The control that chooses the wanted precision. */
  readonly chooser: ReactNode;
}

function Measured({ evaluation, chooser }: MeasuredProps): ReactNode {
  const app = useApp();
  const [shared, share] = useUrlState('threshold', '0.5');
  // The address is written when the slider is let go: browsers limit how often it may change.
  const [step, setStep] = useState(() =>
    Math.min(99, Math.max(0, Math.round(100 * Number(shared)) || 0)),
  );
  const { relation, basis, positives, negatives, curve, accuracy } = evaluation;
  const { threshold, facts, precision, recall, f1 } = curve[step];
  const keep = (): void => share(String(threshold));
  return (
    <>
      <Row spread gap={16}>
        <p className="muted small">
          From {formatCount(positives)} true and {counted(negatives, 'false label')}
          {basis === 'census' ? ', which need no sample.' : ', weighted for how they were drawn.'}
        </p>
        <Row gap={24}>
          {chooser}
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
      </Row>
      <Columns least={180}>
        <Stat
          label="Facts at or above the threshold"
          value={formatCount(facts)}
          note={
            <Link to={searchPath(app, relation, { above: String(threshold) })}>Search them</Link>
          }
        />
        <FigureStat label="Precision" of={precision} />
        <FigureStat label="Recall among candidates" of={recall} />
        <FigureStat label="F1" of={f1} format={decimal} />
      </Columns>
      <Columns least={180}>
        <WantedStat {...evaluation} />
        {accuracy && <FigureStat label="Accuracy of the likeliest category" of={accuracy} />}
        <FigureStat label="Brier score" of={evaluation.brier} format={decimal} />
        <FigureStat label="Calibration error" of={evaluation.calibrationError} format={decimal} />
      </Columns>
      <Notes notes={evaluation.notes} />
      <Columns>
        <Card title="Precision and recall" description="At each threshold, with 95% intervals.">
          <CurveChart curve={curve} threshold={threshold} />
        </Card>
        <Card title="Calibration" description="Of the facts given 0.8, about 80% should be true.">
          <CalibrationChart calibration={evaluation.calibration} />
        </Card>
      </Columns>
    </>
  );
}

export function AccuracyView({ relation }: { relation: string }): ReactNode {
  const app = useApp();
  const [chosen, choose] = useUrlState('precision', '0.9');
  const wanted = WANTED.includes(chosen) ? chosen : '0.9';
  const query = useApi(
    'getAccuracy',
    { app, relation, precision: Number(wanted) },
    { placeholderData: (earlier) => earlier },
  );
  // Prefetches the next two tabs, which are slow after a run because they read every factor and
  // vote.
  const features = useApi('getFeatures', { app, relation }, { enabled: query.isSuccess });
  useApi('getSupervision', { app, relation }, { enabled: features.isSuccess });
  const chooser = (
    <label className={styles.threshold}>
      Wanted precision
      <Select value={wanted} onChange={({ target }) => choose(target.value)}>
        {WANTED.map((share) => (
          <option key={share} value={share}>
            {formatPercent(Number(share))}
          </option>
        ))}
      </Select>
    </label>
  );
  return (
    <Loaded query={query} lines={8}>
      {({ evaluation, ...accuracy }) => (
        <>
          {evaluation.basis === 'none' ? (
            <Unmeasured notes={notesOf(accuracy, evaluation)} />
          ) : (
            <Measured evaluation={evaluation} chooser={chooser} />
          )}
          <AllFacts facts={accuracy.facts} />
        </>
      )}
    </Loaded>
  );
}
