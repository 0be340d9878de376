import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Output, PlannedTask } from '#http/api';
import { appPath, useApp } from '../../api/index.js';
import { Code, counted, Details, Meter, Notice, Row, Stack, Time } from '../../components/index.js';
import { describeProgress, firstLine, StatusIcon, Took } from '../../runs/index.js';
import styles from './panel.module.css';
import { statusOf } from './task-look.js';
import { shortName } from './task-names.js';

function Standing({ task }: { task: PlannedTask }): ReactNode {
  const { name, last, reasons } = task;
  switch (statusOf(task)) {
    case 'running':
      return (
        <Stack gap={6}>
          <Row spread className="small">
            <span>{describeProgress(last!.progress)}</span>
            <Took span={last!} />
          </Row>
          <div>
            <Meter label="Progress" value={last!.progress?.fraction} />
          </div>
          <p className="muted small">Why: {last!.reasons.join('; ')}</p>
        </Stack>
      );
    case 'failed':
      return (
        <Stack gap={8}>
          <Notice tone="bad">It failed in run {last!.run}, and the next run tries it again.</Notice>
          <Code wrap>{last!.outcome ?? ''}</Code>
        </Stack>
      );
    case 'stale':
      return (
        <Notice tone="warn">
          <strong>Why it is stale</strong>
          {reasons.map((reason) => (
            <p key={reason}>{reason}</p>
          ))}
        </Notice>
      );
    case 'maybe':
      return <Notice tone="neutral">It runs only if the tasks before it change its input.</Notice>;
    case 'pinned':
      return (
        <Notice tone="info">
          Its rows stand until Redo, or <code>deepdive mark todo {name}</code>.
        </Notice>
      );
    case 'not-needed':
      return (
        <Notice tone="neutral">
          A run of the whole app does without it. It runs when you ask for it.
        </Notice>
      );
    default:
      return null;
  }
}

function Section({ title, children }: { title: string; children: ReactNode[] }): ReactNode {
  if (children.length === 0) return null;
  return (
    <section className={styles.section}>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

interface OverviewProps {
  readonly task: PlannedTask;
  readonly tasks: readonly PlannedTask[];
  readonly details: Output<'getTask'>;
  readonly onChoose: (name: string) => void;
}

export function TaskOverview({
  task,
  tasks,
  details: { files, rules, history },
  onChoose,
}: OverviewProps): ReactNode {
  const app = useApp();
  const chips = (some: readonly PlannedTask[]): ReactNode =>
    some.length > 0 && (
      <Row gap={4}>
        {some.map((other) => (
          <button
            key={other.name}
            type="button"
            className={styles.chip}
            title={other.name}
            onClick={() => onChoose(other.name)}
          >
            {shortName(other)}
          </button>
        ))}
      </Row>
    );
  const rows = task.relations.flatMap(({ name, rows }) => {
    if (rows === null) return [];
    // The marginals are shown with their variables.
    const relation = task.kind === 'infer' ? name.replace(/_inference$/, '') : name;
    return (
      <div key={name}>
        <Link to={appPath(app, 'search', relation)}>
          {counted(rows, 'row')} in {name}
        </Link>
      </div>
    );
  });
  return (
    <Stack className={styles.padded}>
      <Standing task={task} />
      <Details
        items={[
          ['Holds', rows.length > 0 && rows],
          [
            task.kind === 'load' ? 'Reads' : 'Runs',
            files.length > 0 &&
              files.map((file) => (
                <div key={file} className="mono">
                  {file}
                </div>
              )),
          ],
          ['Needs', chips(tasks.filter(({ name }) => task.needs.includes(name)))],
          ['Needed by', chips(tasks.filter(({ needs }) => needs.includes(task.name)))],
        ]}
      />
      <Section title="Rule">
        {rules.map(({ line, text }) => (
          <figure key={`${line} ${text}`}>
            <figcaption className="muted small">app.ddlog, line {line}</figcaption>
            <Code language="ddlog" wrap>
              {text}
            </Code>
          </figure>
        ))}
      </Section>
      <Section title="History">
        {history.map((past) => (
          <div key={`${past.run} ${past.startedAt}`} className={styles.past}>
            <StatusIcon status={past.status} />
            <Link
              to={`${appPath(app, 'operations', 'runs', past.run)}?${new URLSearchParams({ task: task.name })}`}
            >
              Run {past.run}
            </Link>
            <span className="muted small">
              <Took span={past} /> · <Time at={past.startedAt} />
            </span>
            <p className="muted small">{firstLine(past.outcome ?? '')}</p>
          </div>
        ))}
      </Section>
    </Stack>
  );
}
