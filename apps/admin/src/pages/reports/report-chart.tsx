import type { ReactNode } from 'react';
import {
  Bar,
  CartesianGrid,
  ComposedChart,
  Legend,
  Line,
  Scatter,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import type { SnapshotReport } from '#http/api';
import { formatShort, seriesColour } from '../../components/index.js';

export type ReportTable = Extract<SnapshotReport['blocks'][number], { kind: 'table' }>;

export function ReportChart({
  table,
  chart: { type, x, y },
}: {
  table: ReportTable;
  chart: NonNullable<ReportTable['chart']>;
}): ReactNode {
  const placeOf = (name: string): number =>
    table.columns.findIndex((column) => column.name === name);
  const continuous = type !== 'bar' && table.columns[placeOf(x)].numeric;
  const number = (text: string | null): number | null => (text ? Number(text) : null);
  // Series are keyed by index, since Recharts would read a name with a dot as a path.
  const data = table.rows.map((row) => ({
    x: continuous ? number(row[placeOf(x)]) : (row[placeOf(x)] ?? '–'),
    ...Object.fromEntries(y.map((name, at) => [`y${at}`, number(row[placeOf(name)])])),
  }));
  const series = y.map((name, at) => {
    const colour = seriesColour(at);
    const common = { name, dataKey: `y${at}`, isAnimationActive: false };
    if (type === 'bar')
      return <Bar key={name} {...common} fill={colour} maxBarSize={56} radius={[3, 3, 0, 0]} />;
    if (type === 'scatter') return <Scatter key={name} {...common} fill={colour} />;
    return <Line key={name} {...common} stroke={colour} strokeWidth={2} dot={data.length < 40} />;
  });
  return (
    <ComposedChart
      responsive
      data={data}
      style={{ width: '100%', height: 260 }}
      title={`${y.join(', ')} by ${x}`}
    >
      <CartesianGrid vertical={false} />
      <XAxis
        dataKey="x"
        name={x}
        type={continuous ? 'number' : 'category'}
        domain={continuous ? ['auto', 'auto'] : undefined}
        height={46}
        tickFormatter={(value: string | number) => String(value).replace(/(?<=^.{22}).{2,}/s, '…')}
        label={{ value: x, position: 'insideBottom' }}
      />
      <YAxis width={48} tickFormatter={formatShort} />
      <Tooltip isAnimationActive={false} cursor={{ stroke: 'var(--border-strong)' }} />
      <Legend verticalAlign="top" align="right" iconSize={10} height={28} />
      {series}
    </ComposedChart>
  );
}
