import { CalendarClock, Pause, Play, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Schedule } from '#http/api';
import { useAction, useApi, useApp } from '../../api/index.js';
import {
  Badge,
  Button,
  Card,
  ConfirmDialog,
  Empty,
  Loaded,
  Nothing,
  Table,
  Time,
  toast,
  type Column,
} from '../../components/index.js';
import { describeTargets } from '../../runs/index.js';
import { cronInWords } from './cron-words.js';
import { OperationsPage } from './operations-page.js';
import styles from './operations.module.css';
import { ScheduleDialog } from './schedule-dialog.js';

function ScheduleButtons({ schedule: { id, paused } }: { schedule: Schedule }): ReactNode {
  const [asking, setAsking] = useState(false);
  const update = useAction('updateSchedule', {
    refreshes: ['listSchedules'],
    onError: toast,
  });
  const remove = useAction('removeSchedule', { refreshes: ['listSchedules'] });
  return (
    <div className={styles.buttons}>
      <Button
        small
        icon={paused ? Play : Pause}
        needs="operator"
        busy={update.isPending}
        onClick={() => update.mutate({ id, paused: !paused })}
      >
        {paused ? 'Resume' : 'Pause'}
      </Button>
      <Button
        small
        icon={Trash2}
        label={`Remove schedule ${id}`}
        needs="operator"
        onClick={() => setAsking(true)}
      />
      {asking && (
        <ConfirmDialog
          title={`Remove schedule ${id}?`}
          verb="Remove"
          busy={remove.isPending}
          error={remove.error}
          onConfirm={() => remove.mutate({ id })}
          onClose={() => setAsking(false)}
        >
          <p>It starts no more runs. Those that it has made stay in the history.</p>
        </ConfirmDialog>
      )}
    </div>
  );
}

const COLUMNS: Column<Schedule>[] = [
  { header: 'No.', width: 56, cell: ({ id }) => id },
  {
    header: 'When',
    cell: ({ cron, timeZone }) => (
      <>
        <p>{cronInWords(cron) ?? cron}</p>
        <p className="muted small">
          <span className="mono">{cron}</span> · {timeZone}
        </p>
      </>
    ),
  },
  { header: 'What', cell: describeTargets },
  {
    header: 'Next run',
    cell: ({ next }) => (next ? <Time at={next} /> : <Badge icon={Pause}>Paused</Badge>),
  },
  { header: 'On failure', cell: ({ webhook }) => webhook ?? <Nothing /> },
  {
    header: 'Actions',
    hideHeader: true,
    cell: (schedule) => <ScheduleButtons schedule={schedule} />,
  },
];

export function Schedules(): ReactNode {
  const app = useApp();
  const [adding, setAdding] = useState(false);
  const query = useApi('listSchedules', {}, { refetchInterval: 5000 });
  const empty = (
    <Empty icon={CalendarClock} title="No schedules">
      A schedule refreshes the app's inputs and brings it up to date at set times, for as long as
      the controller is running.
    </Empty>
  );
  return (
    <OperationsPage
      actions={
        <Button variant="primary" icon={Plus} needs="operator" onClick={() => setAdding(true)}>
          New schedule
        </Button>
      }
    >
      <Card flush>
        <Loaded query={query}>
          {(all) => (
            <Table
              label="Schedules"
              columns={COLUMNS}
              rows={all.filter((schedule) => schedule.app === app)}
              rowKey={({ id }) => id}
              empty={empty}
            />
          )}
        </Loaded>
      </Card>
      {adding && <ScheduleDialog onClose={() => setAdding(false)} />}
    </OperationsPage>
  );
}
