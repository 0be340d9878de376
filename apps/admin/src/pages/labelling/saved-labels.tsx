import { useState, type ReactNode } from 'react';
import type { Output } from '#http/api';
import {
  Button,
  Card,
  Code,
  Dialog,
  formatCount,
  Nothing,
  Table,
  Time,
  type Column,
} from '../../components/index.js';
import { ExportButtons } from './export-buttons.js';

type Subject = Output<'listLabelled'>[number];
type Relation = Output<'listLabellable'>[number];

function supervisionOf({ name, columns }: Relation): string {
  const keys = columns.map((column) => column.name);
  const label = keys.includes('label') ? 'dd_label' : 'label';
  const declared = columns.map((column) => `${column.name} ${column.type}`);
  return [
    `@labels("${name}")`,
    `${name}_judged(${declared.join(', ')}, ${label} boolean).`,
    '',
    `${name}(${keys.join(', ')}) = ${label} :- ${name}_judged(${keys.join(', ')}, ${label}).`,
  ].join('\n');
}

interface SavedProps {
  readonly subjects: readonly Subject[];
  readonly relations: readonly Relation[];
}

export function SavedLabels({ subjects, relations }: SavedProps): ReactNode {
  const [shown, setShown] = useState<Relation>();
  const readers = ({ subject }: Subject): ReactNode => {
    const relation = relations.find(({ name }) => name === subject);
    if (!relation) return <Nothing />;
    if (relation.readBy.length > 0)
      return <span className="mono">{relation.readBy.join(', ')}</span>;
    return (
      <Button small onClick={() => setShown(relation)}>
        Learn from these…
      </Button>
    );
  };
  const counts = (['labels', 'correct', 'incorrect', 'unsure'] as const).map((count) => ({
    header: count[0].toUpperCase() + count.slice(1),
    numeric: true,
    cell: (each: Subject) => formatCount(each[count]),
  }));
  const columns: Column<Subject>[] = [
    { header: 'Of', cell: ({ subject }) => <span className="mono">{subject}</span> },
    ...counts,
    { header: 'Read by', cell: readers },
    { header: 'Changed', cell: ({ updatedAt }) => <Time at={updatedAt} /> },
    { header: 'Export', width: 220, cell: ({ subject }) => <ExportButtons subject={subject} /> },
  ];
  return (
    <Card
      flush
      title="Labels"
      description="Kept by each fact's key, whatever becomes of samples and runs."
    >
      <Table label="Labels" columns={columns} rows={subjects} rowKey={({ subject }) => subject} />
      {shown && (
        <Dialog wide title="Learn from these labels" onClose={() => setShown(undefined)}>
          <p>
            With <code>@votes</code> on this relation, the model learns from them already. Otherwise
            add this to <code>app.ddlog</code>. Each run then takes in the labels that are new.
          </p>
          <Code language="ddlog" wrap>
            {supervisionOf(shown)}
          </Code>
          <p className="muted small">
            Where two rules disagree on a fact, false wins. The run warns of each label that loses,
            and your verdict still stands in the results.
          </p>
        </Dialog>
      )}
    </Card>
  );
}
