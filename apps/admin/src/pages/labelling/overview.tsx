import { ListChecks, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Sample } from '#http/api';
import { appPath, useAction, useApi, useApp } from '../../api/index.js';
import {
  Badge,
  Button,
  Card,
  ConfirmDialog,
  Empty,
  formatCount,
  formatPercent,
  Loaded,
  Meter,
  Nothing,
  Page,
  Table,
  Time,
  toast,
  type Column,
} from '../../components/index.js';
import { DrawDialog } from './draw-dialog.js';
import styles from './overview.module.css';
import { SavedLabels } from './saved-labels.js';
import { countJudged, describeSample, MEASURES } from './wording.js';

function Progress({ states }: Sample): ReactNode {
  const judged = countJudged(states);
  return (
    <span className={styles.progress}>
      <Meter value={judged / states.length} tone={judged === states.length ? 'good' : 'accent'} />
      <span className="numeric">
        {formatCount(judged)} / {formatCount(states.length)}
      </span>
    </span>
  );
}

function Result({ estimates }: Sample): ReactNode {
  const known = estimates.filter(({ estimate }) => estimate !== null);
  if (known.length === 0) return <Nothing />;
  return known.map(({ measure, estimate, low, high }) => (
    <div key={measure} className="numeric">
      {MEASURES[measure]} <strong>{formatPercent(estimate!)}</strong>{' '}
      {measure !== 'share' && (
        <span className="muted small">
          ({formatPercent(low)} to {formatPercent(high)})
        </span>
      )}
    </div>
  ));
}

function Samples({ samples }: { samples: readonly Sample[] }): ReactNode {
  const app = useApp();
  const [doomed, setDoomed] = useState<Sample>();
  const remove = useAction('removeSample', {
    refreshes: ['listSamples'],
    onSuccess: () => setDoomed(undefined),
  });
  const columns: Column<Sample>[] = [
    {
      header: 'Sample',
      cell: (sample) => (
        <>
          <Link to={appPath(app, 'labelling', sample.id)}>{sample.name}</Link>
          <div className="muted small">{describeSample(sample)}</div>
        </>
      ),
    },
    {
      header: 'Mode',
      cell: ({ mode }) => <Badge tone={mode === 'recall' ? 'info' : 'accent'}>{mode}</Badge>,
    },
    { header: 'Judged', width: 200, cell: Progress },
    { header: 'Result', cell: Result },
    { header: 'Drawn', cell: ({ createdAt }) => <Time at={createdAt} /> },
    {
      header: 'Remove',
      hideHeader: true,
      width: 48,
      cell: (sample) => (
        <Button
          small
          variant="ghost"
          icon={Trash2}
          label={`Remove ${sample.name}`}
          needs="labeller"
          onClick={() => setDoomed(sample)}
        />
      ),
    },
  ];
  return (
    <Card flush title="Samples">
      <Table linked label="Samples" columns={columns} rows={samples} rowKey={({ id }) => id} />
      {doomed && (
        <ConfirmDialog
          title="Remove this sample?"
          verb="Remove"
          busy={remove.isPending}
          error={remove.error}
          onConfirm={() => remove.mutate({ app, id: doomed.id })}
          onClose={() => setDoomed(undefined)}
        >
          <p>
            <strong>{doomed.name}</strong> and its result will be gone. Its labels stay.
          </p>
        </ConfirmDialog>
      )}
    </Card>
  );
}

export function Overview(): ReactNode {
  const app = useApp();
  const samples = useApi('listSamples', { app });
  const subjects = useApi('listLabelled', { app }).data ?? [];
  const { data: relations, error } = useApi('listLabellable', { app });
  const [drawing, setDrawing] = useState(false);
  const startDrawing = (): void => {
    if (relations?.length) setDrawing(true);
    else toast(error ?? 'This app has no relation of random variables to draw from.');
  };
  const draw = (
    <Button
      variant="primary"
      icon={Plus}
      needs="labeller"
      busy={!relations && !error}
      onClick={startDrawing}
    >
      Draw a sample
    </Button>
  );
  return (
    <Page title="Labelling" actions={samples.data?.length ? draw : undefined}>
      <Loaded query={samples}>
        {(all) =>
          all.length > 0 ? (
            <Samples samples={all} />
          ) : (
            <Card flush>
              <Empty title="No samples yet" icon={ListChecks} action={draw}>
                Judge a hundred facts to learn how many are right, and to teach the model.{' '}
                <code>mindbender tagger</code> opens a Mindtagger task here.
              </Empty>
            </Card>
          )
        }
      </Loaded>
      {subjects.length > 0 && <SavedLabels subjects={subjects} relations={relations ?? []} />}
      {drawing && relations && (
        <DrawDialog relations={relations} onClose={() => setDrawing(false)} />
      )}
    </Page>
  );
}
