import type { ReactNode } from 'react';
import {
  Area,
  Bar,
  BarChart,
  CartesianGrid,
  ComposedChart,
  ErrorBar,
  Legend,
  Line,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import type { Evaluation } from '#review/results';
import { formatCount, formatPercent, seriesColour } from '../../components/index.js';

const TENTHS = Array.from({ length: 11 }, (_, tenth) => tenth / 10);
const QUARTERS = [0, 0.25, 0.5, 0.75, 1];
const STILL = { isAnimationActive: false };

const frame = (title: string, height = 260) =>
  ({
    responsive: true,
    style: { width: '100%', height },
    margin: { top: 8, right: 12, bottom: 0, left: 0 },
    'aria-label': title,
  }) as const;

const probabilityAxis = (dataKey: string, name: string): ReactNode => (
  <XAxis
    type="number"
    dataKey={dataKey}
    domain={[0, 1]}
    ticks={TENTHS}
    height={40}
    label={{ value: name, position: 'insideBottom' }}
  />
);

const shareAxis = (
  <YAxis
    domain={[0, 1]}
    ticks={QUARTERS}
    width={44}
    tickFormatter={(share: number) => formatPercent(share)}
  />
);
const showShare = (share: unknown): string => formatPercent(Number(share), 1);
const rangeOf = (bucket: number): string =>
  `${(bucket / 10).toFixed(1)}–${((bucket + 1) / 10).toFixed(1)}`;

export function CurveChart({
  curve,
  threshold,
}: Pick<Evaluation, 'curve' | 'threshold'>): ReactNode {
  const points = curve.map(({ threshold, precision, recall }) => ({
    threshold,
    Precision: precision?.estimate,
    Recall: recall?.estimate,
    PrecisionInterval: precision && [precision.low, precision.high],
    RecallInterval: recall && [recall.low, recall.high],
  }));
  return (
    <ComposedChart data={points} {...frame('Precision and recall against the threshold')}>
      <CartesianGrid vertical={false} />
      {probabilityAxis('threshold', 'Threshold')}
      {shareAxis}
      {['Precision', 'Recall'].flatMap((name, at) => {
        const colour = seriesColour(at);
        return [
          <Area
            key={`${name}Interval`}
            dataKey={`${name}Interval`}
            fill={colour}
            fillOpacity={0.14}
            stroke="none"
            legendType="none"
            tooltipType="none"
            activeDot={false}
            {...STILL}
          />,
          <Line
            key={name}
            dataKey={name}
            stroke={colour}
            strokeWidth={2}
            dot={false}
            legendType="plainline"
            {...STILL}
          />,
        ];
      })}
      <ReferenceLine x={threshold} stroke="var(--text-muted)" strokeDasharray="4 4" />
      <Tooltip
        formatter={showShare}
        labelFormatter={(at) => `At ${Number(at).toFixed(2)}`}
        {...STILL}
      />
      <Legend verticalAlign="top" align="right" height={24} />
    </ComposedChart>
  );
}

export function CalibrationChart({ calibration }: Pick<Evaluation, 'calibration'>): ReactNode {
  const points = calibration.flatMap(({ given, accuracy }) =>
    accuracy
      ? {
          given,
          share: accuracy.estimate,
          reach: [accuracy.estimate - accuracy.low, accuracy.high - accuracy.estimate],
        }
      : [],
  );
  const diagonal = [
    { x: 0, y: 0 },
    { x: 1, y: 1 },
  ] as const;
  return (
    <ComposedChart data={points} {...frame('The share of facts that are true, by probability')}>
      <CartesianGrid vertical={false} />
      {probabilityAxis('given', 'Probability')}
      {shareAxis}
      <ReferenceLine segment={diagonal} stroke="var(--text-muted)" strokeDasharray="4 4" />
      <Line
        name="True"
        dataKey="share"
        stroke="var(--series-1)"
        strokeWidth={0}
        dot={{ r: 4, fill: 'var(--series-1)' }}
        {...STILL}
      >
        <ErrorBar
          dataKey="reach"
          direction="y"
          width={4}
          strokeWidth={1}
          stroke="var(--series-1)"
          {...STILL}
        />
      </Line>
      <Tooltip
        formatter={showShare}
        labelFormatter={(given) => `Given about ${Number(given).toFixed(2)}`}
        {...STILL}
      />
    </ComposedChart>
  );
}

export function FactsChart({ facts }: { facts: readonly number[] }): ReactNode {
  const rows = TENTHS.slice(1).map((_, bucket) => ({
    range: rangeOf(bucket),
    Facts: facts.slice(10 * bucket, 10 * bucket + 10).reduce((a, b) => a + b),
  }));
  const most = Math.max(1, ...rows.map(({ Facts }) => Facts));
  const powers = Array.from({ length: Math.ceil(Math.log10(most)) + 1 }, (_, power) => 10 ** power);
  return (
    <BarChart data={rows} {...frame('All facts by probability', 220)}>
      <CartesianGrid vertical={false} />
      <XAxis
        dataKey="range"
        interval={0}
        tickFormatter={(range: string) => range.slice(0, 3)}
        height={40}
        label={{ value: 'Probability, from', position: 'insideBottom' }}
      />
      {/* A log scale, because most candidates are unlikely and would dwarf the other bars. */}
      <YAxis
        scale="symlog"
        domain={[0, powers.at(-1)!]}
        ticks={[0, ...powers.slice(most > 1 ? 1 : 0)]}
        width="auto"
        tickFormatter={formatCount}
      />
      <Bar dataKey="Facts" fill="var(--series-6)" radius={[2, 2, 0, 0]} {...STILL} />
      <Tooltip
        cursor={{ fill: 'var(--surface-hover)' }}
        formatter={(count) => formatCount(Number(count))}
        {...STILL}
      />
    </BarChart>
  );
}
