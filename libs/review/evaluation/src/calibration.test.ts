import { Resvg } from '@resvg/resvg-js';
import { calibrationSvg, drawCalibrationPlot } from './calibration-plot.js';
import { calibrate } from './calibration.js';
import { renderPng } from './render-png.js';

const counts = (bucket) =>
  Array.from({ length: 10 }, (_, i) => ({ all: 0, heldOutTrue: 0, heldOutFalse: 0, ...bucket(i) }));
const heldOut = counts((i) => ({
  all: 1200 + i,
  heldOutTrue: i === 4 ? 0 : i,
  heldOutFalse: i === 4 ? 0 : 10 - i,
}));
const svgOf = (title, buckets) => calibrationSvg(title, calibrate(buckets));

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

test('the plot has a point for each bucket with held-out variables', () => {
  const svg = svgOf('has_spouse', heldOut);
  expect(svg.match(/<circle/g)).toHaveLength(9);
  expect(svg).toContain('12,045 variables, 90 held out');
  expect(svg).not.toContain('holdout_fraction');
});

test('with nothing held out, the plot says how to hold some out', () => {
  expect(
    svgOf(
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

test('counts are shortened as Intl would, and their bars stay inside the panel', () => {
  const intl = new Intl.NumberFormat('en', { notation: 'compact' });
  for (const all of [1, 5, 6, 556, 999, 1000, 3249, 9960, 21_500, 999_499, 999_500, 4.2e9]) {
    const svg = svgOf(
      'r',
      counts((i) => ({ all: i === 0 ? all : 0 })),
    );
    expect(svg).toContain(`font-size="9">${intl.format(all)}<`);
    expect(Number(/<rect [^>]*y="([^"]+)"/.exec(svg)[1])).toBeGreaterThan(0);
  }
});

test("another decoder reads the drawing's pixels back from the PNG", async () => {
  const svg = (inside) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="6" height="4">${inside}</svg>`;
  const pixelsOf = (text) => [
    ...new Resvg(text, { background: 'white', fitTo: { mode: 'zoom', value: 2 } }).render().pixels,
  ];
  const drawing = svg('<rect x="2" width="2" height="2" fill="#2b6cb0"/>');
  const png = (await renderPng(drawing)).toString('base64');
  const image = `<image width="6" height="4" image-rendering="optimizeSpeed" href="data:image/png;base64,${png}"/>`;
  expect(pixelsOf(svg(image))).toEqual(pixelsOf(drawing));
});

test.each(['normal', 'bold'])(
  'the %s font draws ASCII, and the same whether or not the SVG has other characters',
  async (weight) => {
    const letters = Array.from(
      { length: 95 },
      (_, i) =>
        `<text x="${12 * i}" y="12" font-size="12" font-weight="${weight}">&#${32 + i};</text>`,
    );
    const draw = (...inside) =>
      renderPng(
        `<svg xmlns="http://www.w3.org/2000/svg" width="1150" height="16">${inside.join('')}</svg>`,
      );
    const ascii = await draw(...letters);
    expect(ascii.equals(await draw(...letters, '<!-- é -->'))).toBe(true);
    expect(ascii.equals(await draw(...letters.slice(0, -1)))).toBe(false);
  },
);
