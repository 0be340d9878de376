import type { TopLevelSpec } from 'vega-lite';
import { calibrate, type Bucket, type Calibration } from './calibration.js';
import { FONT, renderPng } from './render-chart.js';

type Panel = Extract<TopLevelSpec, { layer: unknown }>;
type Layer = Panel['layer'][number];

const BLUE = '#2b6cb0';
const ORANGE = '#e08a3c';
const SLATE = '#64748b';
const INK = '#1e293b';
const SIZE = { width: 300, height: 250 };
const NO_HOLDOUT = [
  'No variable is held out.',
  'Set calibration.holdout_fraction',
  'in deepdive.conf.',
];

const UNIT_AXIS = {
  type: 'quantitative',
  scale: { domain: [0, 1] },
  axis: { values: [0, 0.2, 0.4, 0.6, 0.8, 1], format: '.1f' },
} as const satisfies object;

function unitAxis(field: string, title: string): object {
  return { ...UNIT_AXIS, field, title };
}

function notice(lines: string[]): Layer {
  return {
    data: { values: [{}] },
    mark: { type: 'text', text: lines, color: SLATE, fontSize: 12, lineHeight: 18, dy: -18 },
  };
}

function accuracyPanel({ buckets, heldOut }: Calibration): Panel {
  const x = unitAxis('middle', 'Probability');
  const y = (field: string): object => unitAxis(field, 'Share that is true');
  const data = {
    values: buckets.flatMap(({ from, to, accuracy }) =>
      accuracy ? [{ middle: (from + to) / 2, ...accuracy }] : [],
    ),
  };
  const ideal: Layer = {
    data: { values: [{ middle: 0 }, { middle: 1 }] },
    mark: {
      type: 'line',
      color: SLATE,
      strokeDash: [5, 4],
      clip: true,
      strokeWidth: 1.2,
      opacity: heldOut ? 1 : 0,
    },
    encoding: { x, y: y('middle') },
  };
  const measured: Layer[] = [
    {
      data,
      mark: { type: 'rule', color: BLUE, opacity: 0.25, strokeWidth: 5 },
      encoding: { x, y: y('low'), y2: { field: 'high' } },
    },
    {
      data,
      mark: { type: 'line', color: BLUE, point: { color: BLUE, size: 50 } },
      encoding: { x, y: y('share') },
    },
  ];
  return {
    ...SIZE,
    title: {
      text: '(a) Accuracy on held-out variables',
      subtitle: 'Dashed: ideal. Bars: 95% intervals.',
    },
    layer: heldOut ? [ideal, ...measured] : [ideal, notice(NO_HOLDOUT)],
  };
}

/** Each bucket is a stack of `parts`, from the bottom up, with its total on top. */
function histogramPanel(
  { buckets }: Calibration,
  title: { text: string; subtitle: string },
  parts: readonly { count: keyof Bucket; color: string }[],
  whenEmpty: string[],
): Panel {
  const totals = buckets.map((bucket) => parts.reduce((sum, part) => sum + bucket[part.count], 0));
  const tallest = Math.max(0, ...totals);
  const bars = buckets.flatMap((bucket) => {
    let top = 0;
    return parts.map(({ count, color }) => {
      const bottom = top;
      top += bucket[count];
      return { from: bucket.from + 0.004, to: bucket.to - 0.004, bottom, top, color };
    });
  });
  const compact = new Intl.NumberFormat('en', { notation: 'compact' });
  const captions = buckets
    .map(({ from, to }, i) => ({
      from: (from + to) / 2,
      top: totals[i],
      text: compact.format(totals[i]),
    }))
    .filter(({ top }) => top > 0);
  const x = unitAxis('from', 'Probability');
  const y = {
    field: 'top',
    type: 'quantitative',
    title: 'Variables',
    scale: { domain: [0, Math.max(5, tallest * 1.08)] as number[], nice: 5 },
    axis: { tickCount: 5, tickMinStep: 1, format: ',d', labels: tallest > 0, grid: tallest > 0 },
  } as const;
  return {
    ...SIZE,
    title,
    layer: [
      {
        data: { values: bars },
        mark: 'rect',
        encoding: {
          x,
          x2: { field: 'to' },
          y,
          y2: { field: 'bottom' },
          color: { field: 'color', type: 'nominal', scale: null },
        },
      },
      tallest === 0
        ? notice(whenEmpty)
        : {
            data: { values: captions },
            mark: { type: 'text', dy: -7, fontSize: 9, color: INK },
            encoding: { x, y, text: { field: 'text' } },
          },
    ],
  };
}

export function calibrationChart(title: string, calibration: Calibration): TopLevelSpec {
  const { all, heldOut } = calibration;
  const count = (n: number): string => n.toLocaleString('en');
  return {
    title: {
      // Control characters are not allowed in the SVG that the PNG is made from.
      text: title.replace(/\p{Cc}/gu, ' '),
      subtitle: `${count(all)} ${all === 1 ? 'variable' : 'variables'}, ${count(heldOut)} held out`,
      fontSize: 17,
      subtitleFontSize: 12,
      limit: 1000,
      offset: 18,
    },
    background: 'white',
    padding: 22,
    spacing: 36,
    hconcat: [
      accuracyPanel(calibration),
      histogramPanel(
        calibration,
        {
          text: '(b) Held-out variables',
          subtitle: 'Blue: labelled true. Orange: labelled false.',
        },
        [
          { count: 'heldOutTrue', color: BLUE },
          { count: 'heldOutFalse', color: ORANGE },
        ],
        NO_HOLDOUT,
      ),
      histogramPanel(
        calibration,
        { text: '(c) All variables', subtitle: 'A confident model makes a U.' },
        [{ count: 'all', color: SLATE }],
        ['The relation has no variables.'],
      ),
    ],
    config: {
      font: FONT,
      view: { stroke: null },
      title: {
        anchor: 'start',
        frame: 'group',
        color: INK,
        fontSize: 13,
        subtitleColor: SLATE,
        subtitleFontSize: 10.5,
        subtitlePadding: 5,
        offset: 10,
      },
      axis: {
        labelColor: SLATE,
        labelFlush: false,
        titleColor: INK,
        titleFontWeight: 'normal',
        titlePadding: 8,
        gridColor: '#e8edf3',
        domainColor: '#cbd5e1',
        tickColor: '#cbd5e1',
      },
      axisX: { grid: false },
      // A label that rose above its panel would lift that panel's title out of line.
      axisY: { labelFlush: true },
    },
  };
}

/** A PNG of three panels: accuracy and a histogram of the held-out variables, and one of all. */
export function drawCalibrationPlot(title: string, buckets: readonly Bucket[]): Promise<Buffer> {
  return renderPng(calibrationChart(title, calibrate(buckets)));
}
