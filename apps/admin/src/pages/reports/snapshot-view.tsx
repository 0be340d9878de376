import { keepPreviousData } from '@tanstack/react-query';
import { ChevronLeft, ChevronRight, CircleAlert } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Output, SnapshotReport } from '#http/api';
import { useApi, useApp } from '../../api/index.js';
import { Button, formatMinute, Loaded, Select, useUrlState } from '../../components/index.js';
import { ReportView } from './report-view.js';
import styles from './reports.module.css';

function ReportList({
  reports,
  shown,
  pinned,
}: {
  reports: readonly SnapshotReport[];
  shown: SnapshotReport;
  pinned: string;
}): ReactNode {
  return (
    <nav className={styles.list} aria-label="Reports">
      {reports.map(({ name, title, section, error }, at) => (
        <Fragment key={name}>
          {section && section !== reports[at - 1]?.section && (
            <h2 className="muted small">{section}</h2>
          )}
          <Link
            to={`?${new URLSearchParams({ ...(pinned && { snapshot: pinned }), report: name }).toString()}`}
            aria-current={name === shown.name ? 'page' : undefined}
          >
            <span>
              {title}
              {name.includes('(') && (
                <span className="muted small">{name.replace(/^.*?\(|\)(?= #|$)/g, '')}</span>
              )}
            </span>
            {error !== null && <CircleAlert role="img" aria-label="failed" />}
          </Link>
        </Fragment>
      ))}
    </nav>
  );
}

/** One report of one snapshot. With none chosen, it follows the latest. */
export function SnapshotView({ snapshots }: { snapshots: Output<'listSnapshots'> }): ReactNode {
  const app = useApp();
  const [pinned, pin] = useUrlState('snapshot', '');
  const [wanted] = useUrlState('report', '');
  const id = Number(pinned) || snapshots[0].id;
  const query = useApi('getSnapshot', { app, id }, { placeholderData: keepPreviousData });
  const trends = useApi('listTrends', { app }).data ?? [];
  const choose = (id: number): void => pin(id === snapshots[0].id ? '' : String(id));
  const [older, newer] = [
    snapshots.find((each) => each.id < id),
    snapshots.findLast((each) => each.id > id),
  ];
  const reports = query.data?.reports ?? [];
  const shown = reports.find(({ name }) => name === wanted) ?? reports.at(0);
  return (
    <div className={styles.snapshot}>
      <div className={styles.side}>
        <div className={styles.chooser}>
          <Button
            icon={ChevronLeft}
            label="Earlier snapshot"
            disabled={!older}
            onClick={() => choose(older!.id)}
          />
          <Select
            aria-label="Snapshot"
            value={id}
            onChange={({ target }) => choose(Number(target.value))}
          >
            {snapshots.map(({ id, takenAt }) => (
              <option key={id} value={id}>
                #{id} · {formatMinute(takenAt)}
              </option>
            ))}
            {!snapshots.some((each) => each.id === id) && <option value={id}>#{id}</option>}
          </Select>
          <Button
            icon={ChevronRight}
            label="Later snapshot"
            disabled={!newer}
            onClick={() => choose(newer!.id)}
          />
        </div>
        {shown && <ReportList reports={reports} shown={shown} pinned={pinned} />}
      </div>
      <Loaded query={query}>
        {({ id }) =>
          shown && (
            <ReportView
              key={shown.name}
              report={shown}
              snapshot={id}
              trends={trends.filter(({ report }) => report === shown.name)}
            />
          )
        }
      </Loaded>
    </div>
  );
}
