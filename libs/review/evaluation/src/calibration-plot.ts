import { counted, withCommas } from '#base/diagnostics';
import { calibrate, type Bucket, type Calibration } from './calibration.js';
import { renderPng } from './render-png.js';
import { element, FONT, line, text } from './svg.js';

const BLUE = '#2b6cb0';
const ORANGE = '#e08a3c';
const SLATE = '#64748b';
const INK = '#1e293b';
const GRID = '#e8edf3';
const AXIS = '#cbd5e1';

/** A panel's size. Within it, the origin is at the top left. */
const [WIDTH, HEIGHT] = [300, 250];
const MARGIN = { top: 114, bottom: 58, side: 22 };
const LONGEST_TITLE = 80;
const UNIT_TICKS = [0, 0.2, 0.4, 0.6, 0.8, 1];
const NO_HOLDOUT = [
  'No variable is held out.',
  'Set calibration.holdout_fraction',
  'in deepdive.conf.',
];

interface Panel {
  readonly title: string;
  readonly subtitle: string;
  readonly yTitle: string;
  /** Evenly spaced, from the bottom to the top. */
  readonly yLabels: readonly string[];
  readonly marks: readonly string[];
}

/** The point that is a fraction `x` of the way across a panel, and `y` of the way up it. */
const at = (x: number, y: number): [number, number] => [x * WIDTH, (1 - y) * HEIGHT];

/** Shortens a count, as in 420, 3.2K and 21M. */
function compact(count: number, units = ['', 'K', 'M', 'B', 'T']): string {
  const rounded = count < 10 ? Math.round(count * 10) / 10 : Math.round(count);
  return rounded < 1000 ? `${rounded}${units[0]}` : compact(count / 1000, units.slice(1));
}

function notice(lines: readonly string[]): string[] {
  const style = { x: WIDTH / 2, fill: SLATE, 'font-size': 12 };
  return lines.map((words, i) => text(words, { ...style, y: HEIGHT / 2 - 14 + 18 * i }));
}

function accuracyPanel({ buckets, heldOut }: Calibration): Panel {
  const measured = buckets.flatMap(({ from, to, accuracy }) =>
    accuracy ? [{ middle: (from + to) / 2, ...accuracy }] : [],
  );
  const points = measured.map(({ middle, share }) => at(middle, share));
  const bar = { stroke: BLUE, 'stroke-opacity': 0.25, 'stroke-width': 5 };
  const marks = [
    line([at(0, 0), at(1, 1)], { stroke: SLATE, 'stroke-dasharray': '5 4', 'stroke-width': 1.2 }),
    ...measured.map(({ middle, low, high }) => line([at(middle, low), at(middle, high)], bar)),
    ...(points.length > 1 ? [line(points, { stroke: BLUE, 'stroke-width': 2 })] : []),
    ...points.map(([cx, cy]) => element('circle', { cx, cy, r: 3.5, fill: BLUE })),
  ];
  return {
    title: '(a) Accuracy on held-out variables',
    subtitle: 'Dashed: ideal. Bars: 95% intervals.',
    yTitle: 'Share that is true',
    yLabels: UNIT_TICKS.map((tick) => tick.toFixed(1)),
    marks: heldOut ? marks : notice(NO_HOLDOUT),
  };
}

/** A count axis's ticks: at most six round steps from 0, with room for the tallest bar's label. */
function countTicks(tallest: number): number[] {
  const top = Math.max(5, tallest * 1.08);
  const power = 10 ** Math.floor(Math.log10(top / 6));
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((each) => top / each <= 6)!;
  return Array.from({ length: Math.ceil(top / step) + 1 }, (_, i) => i * step);
}

/** Each bucket is a stack of `parts`, from the bottom up, with its total on top. */
function histogramPanel(
  { buckets }: Calibration,
  titles: Pick<Panel, 'title' | 'subtitle'>,
  parts: readonly { count: keyof Bucket; color: string }[],
  whenEmpty: readonly string[],
): Panel {
  const totals = buckets.map((bucket) => parts.reduce((sum, part) => sum + bucket[part.count], 0));
  const tallest = Math.max(0, ...totals);
  if (tallest === 0)
    return { ...titles, yTitle: 'Variables', yLabels: [], marks: notice(whenEmpty) };
  const ticks = countTicks(tallest);
  const marks = buckets.flatMap((bucket, i) => {
    if (totals[i] === 0) return [];
    const [x, width] = [bucket.from * WIDTH + 1, (bucket.to - bucket.from) * WIDTH - 2];
    let y = HEIGHT;
    const stack = parts
      .filter(({ count }) => bucket[count] > 0)
      .map(({ count, color }) => {
        const height = (bucket[count] / ticks.at(-1)!) * HEIGHT;
        y -= height;
        return element('rect', { x, y, width, height, fill: color });
      });
    return [...stack, text(compact(totals[i]), { x: x + width / 2, y: y - 4, 'font-size': 9 })];
  });
  return { ...titles, yTitle: 'Variables', yLabels: ticks.map(withCommas), marks };
}

function heading(title: string, subtitle: string, x: number, y: number, size: number): string {
  return element(
    'g',
    { 'text-anchor': 'start' },
    text(title, { x, y, 'font-size': size, 'font-weight': 'bold' }),
    text(subtitle, { x, y: y + size + 2, 'font-size': 5.5 + 0.38 * size, fill: SLATE }),
  );
}

/** The room that a panel's y axis takes to its left. */
function axisWidth({ yLabels }: Panel): number {
  return 32 + 6 * Math.max(0, ...yLabels.map((label) => label.length));
}

function drawPanel(panel: Panel, left: number): string {
  const axis = { stroke: AXIS };
  const yAxis = panel.yLabels.flatMap((label, i, { length }) => {
    const share = i / (length - 1);
    const [, y] = at(0, share);
    return [
      line([at(0, share), at(1, share)], { stroke: GRID }),
      line([[-5, y], at(0, share)], axis),
      text(label, { x: -7, y: y + 3.5, fill: SLATE, 'text-anchor': 'end' }),
    ];
  });
  const xAxis = UNIT_TICKS.flatMap((tick) => [
    line([at(tick, 0), [tick * WIDTH, HEIGHT + 5]], axis),
    text(tick.toFixed(1), { x: tick * WIDTH, y: HEIGHT + 16, fill: SLATE }),
  ]);
  const upright = { transform: 'rotate(-90)', x: -HEIGHT / 2, y: 9 - axisWidth(panel) };
  return element(
    'g',
    { transform: `translate(${left} ${MARGIN.top})` },
    heading(panel.title, panel.subtitle, 0, -29, 13),
    ...yAxis,
    ...xAxis,
    line([at(0, 1), at(0, 0), at(1, 0)], axis),
    text(panel.yTitle, { ...upright, 'font-size': 11 }),
    text('Probability', { x: WIDTH / 2, y: HEIGHT + 35, 'font-size': 11 }),
    ...panel.marks,
  );
}

export function calibrationSvg(title: string, calibration: Calibration): string {
  const { all, heldOut } = calibration;
  const panels = [
    accuracyPanel(calibration),
    histogramPanel(
      calibration,
      { title: '(b) Held-out variables', subtitle: 'Blue: labelled true. Orange: labelled false.' },
      [
        { count: 'heldOutTrue', color: BLUE },
        { count: 'heldOutFalse', color: ORANGE },
      ],
      NO_HOLDOUT,
    ),
    histogramPanel(
      calibration,
      { title: '(c) All variables', subtitle: 'A confident model makes a U.' },
      [{ count: 'all', color: SLATE }],
      ['The relation has no variables.'],
    ),
  ];
  let width = MARGIN.side;
  const drawn = panels.map((panel) => {
    const left = width + axisWidth(panel);
    width = left + WIDTH + 36;
    return drawPanel(panel, left);
  });
  const letters = [...title];
  const shown =
    letters.length > LONGEST_TITLE ? `${letters.slice(0, LONGEST_TITLE).join('')}…` : title;
  const counts = `${counted(all, 'variable')}, ${withCommas(heldOut)} held out`;
  return element(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      width,
      height: MARGIN.top + HEIGHT + MARGIN.bottom,
      fill: INK,
      'font-family': FONT,
      'font-size': 10,
      'text-anchor': 'middle',
    },
    heading(shown, counts, MARGIN.side + axisWidth(panels[0]), 36, 17),
    ...drawn,
  );
}

/** A PNG of three panels: held-out accuracy, and histograms of the held-out and of all variables. */
export function drawCalibrationPlot(title: string, buckets: readonly Bucket[]): Promise<Buffer> {
  return renderPng(calibrationSvg(title, calibrate(buckets)));
}
