import { calibrationChart } from './calibration-plot.js';
import { calibrate, drawCalibrationPlot } from './index.js';
import { renderSvg } from './render-chart.js';

const counts = (bucket) =>
  Array.from({ length: 10 }, (_, i) => ({ all: 0, heldOutTrue: 0, heldOutFalse: 0, ...bucket(i) }));
const heldOut = counts((i) => ({
  all: 1200 + i,
  heldOutTrue: i === 4 ? 0 : i,
  heldOutFalse: i === 4 ? 0 : 10 - i,
}));
const svgOf = (title, buckets) => renderSvg(calibrationChart(title, calibrate(buckets)));

test("a bucket's accuracy is its held-out share that is true, with Wilson's interval", () => {
  const { buckets, all, heldOut: total } = calibrate(heldOut);
  expect([all, total]).toEqual([12_045, 90]);
  expect(buckets[8]).toMatchObject({
    from: 0.8,
    to: 0.9,
    accuracy: { share: 0.8, low: expect.closeTo(0.4902, 4), high: expect.closeTo(0.9433, 4) },
  });
  expect(buckets[4].accuracy).toBeUndefined();
});

test('the plot has a point for each bucket with held-out variables', async () => {
  const svg = await svgOf('has_spouse', heldOut);
  expect(svg.match(/aria-roledescription="point"/g)).toHaveLength(9);
  expect(svg).toContain('12,045 variables, 90 held out');
  expect(svg).not.toContain('holdout_fraction');
});

test('with nothing held out, the plot says how to hold some out', async () => {
  expect(
    await svgOf(
      'r',
      counts(() => ({ all: 3 })),
    ),
  ).toContain('calibration.holdout_fraction');
});

test('the PNG is wide, and shows its title, whatever the text and even with no variables', async () => {
  const [png, other] = await Promise.all(
    ['a <b> & "c"\u0001', 'a <d> & "c"\u0001'].map((title) =>
      drawCalibrationPlot(
        title,
        counts(() => ({})),
      ),
    ),
  );
  expect(png.toString('latin1', 1, 4)).toBe('PNG');
  expect(png.readUInt32BE(16)).toBeGreaterThan(2.5 * png.readUInt32BE(20));
  expect(png.equals(other)).toBe(false);
});
