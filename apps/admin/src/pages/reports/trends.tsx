import { ChartLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from 'recharts';
import type { Trend } from '#http/api';
import { appPath, useApi, useApp } from '../../api/index.js';
import {
  Card,
  Empty,
  formatMinute,
  formatShort,
  Loaded,
  SearchInput,
  seriesColour,
  useUrlState,
} from '../../components/index.js';
import { describeChange, formatValue } from './values.js';
import styles from './reports.module.css';

/** Charts are slow to draw; the filter finds the rest. */
const MOST_SHOWN = 48;

const pathTo = (app: string, { report }: Trend, snapshot: number): string =>
  `${appPath(app, 'reports')}?${new URLSearchParams({ snapshot: String(snapshot), report }).toString()}`;

function TrendLine({ trend }: { trend: Trend }): ReactNode {
  const [app, navigate, { name, points }] = [useApp(), useNavigate(), trend];
  const labelOf = (snapshot: unknown): string => {
    const point = points.find((each) => each.snapshot === snapshot);
    return point ? `#${point.snapshot} · ${formatMinute(point.takenAt)}` : '';
  };
  const whole = points.every(({ value }) => value === null || Number.isInteger(value));
  return (
    <LineChart
      responsive
      data={points}
      title={`${name} by snapshot`}
      style={{ width: '100%', height: 140, cursor: 'pointer' }}
      margin={{ top: 8, right: 12 }}
      onClick={({ activeLabel }) =>
        activeLabel && void navigate(pathTo(app, trend, Number(activeLabel)))
      }
    >
      <CartesianGrid vertical={false} />
      <XAxis
        dataKey="snapshot"
        tickFormatter={(id) => `#${id}`}
        minTickGap={24}
        height={22}
        padding={{ left: 8, right: 8 }}
      />
      <YAxis
        width={48}
        domain={['auto', 'auto']}
        tickCount={3}
        allowDecimals={!whole}
        tickFormatter={formatShort}
      />
      <Tooltip
        isAnimationActive={false}
        labelFormatter={labelOf}
        formatter={(value) => formatValue(value as number)}
      />
      <Line
        dataKey="value"
        name={name}
        stroke="var(--series-1)"
        strokeWidth={2}
        dot={points.length < 30}
        isAnimationActive={false}
      />
    </LineChart>
  );
}

/** Values that are not numbers, as a band with a colour for each. */
function TrendBand({ trend }: { trend: Trend }): ReactNode {
  const values = [...new Set(trend.points.map(({ value }) => value))];
  const colourOf = (value: (typeof values)[number]): string => seriesColour(values.indexOf(value));
  return (
    <>
      <div className={styles.band}>
        {trend.points.map(({ snapshot, value }) => (
          <span
            key={snapshot}
            title={`#${snapshot}: ${formatValue(value)}`}
            style={{ background: colourOf(value) }}
          />
        ))}
      </div>
      <ul className={styles.legend}>
        {values.slice(-6).map((value) => (
          <li key={String(value)} className="truncate">
            <span style={{ background: colourOf(value) }} /> {formatValue(value)}
          </li>
        ))}
      </ul>
    </>
  );
}

function TrendCard({ trend }: { trend: Trend }): ReactNode {
  const app = useApp();
  const last = trend.points.at(-1)!;
  const numeric = trend.points.every(({ value }) => value === null || typeof value === 'number');
  const latest = (
    <div className={styles.latest}>
      <strong className="numeric truncate">{formatValue(last.value)}</strong>
      <span className="muted small truncate">{describeChange(trend, last.snapshot)}</span>
    </div>
  );
  return (
    <Card
      title={trend.name}
      description={<Link to={pathTo(app, trend, last.snapshot)}>{trend.report}</Link>}
      actions={latest}
    >
      {numeric ? <TrendLine trend={trend} /> : <TrendBand trend={trend} />}
    </Card>
  );
}

export function Trends(): ReactNode {
  const query = useApi('listTrends', { app: useApp() });
  const [filter, setFilter] = useUrlState('q', '');
  return (
    <Loaded query={query}>
      {(trends) => {
        if (trends.length === 0) {
          return (
            <Card flush>
              <Empty title="No values to follow" icon={ChartLine}>
                The numbers of a query that has one row become trends, and so does what a script
                gives to <code>report-values</code>.
              </Empty>
            </Card>
          );
        }
        const shown = trends.filter(({ report, name }) =>
          `${report} ${name}`.toLowerCase().includes(filter.toLowerCase()),
        );
        return (
          <>
            <SearchInput
              label="Filter values"
              className={styles.filter}
              defaultValue={filter}
              onChange={({ target }) => setFilter(target.value)}
            />
            <div className={styles.trends}>
              {shown.slice(0, MOST_SHOWN).map((trend) => (
                <TrendCard key={`${trend.report}\n${trend.name}`} trend={trend} />
              ))}
            </div>
            {shown.length === 0 && <Empty title="No value has such a name" />}
            {shown.length > MOST_SHOWN && (
              <p className="muted">Filter to see the other {shown.length - MOST_SHOWN}.</p>
            )}
          </>
        );
      }}
    </Loaded>
  );
}
