import { createRequire } from 'node:module';
import type { TopLevelSpec } from 'vega-lite';

export const FONT = 'DejaVu Sans';

export async function renderSvg(chart: TopLevelSpec): Promise<string> {
  const { parse, View } = await import('vega');
  const { compile } = await import('vega-lite');
  const view = new View(parse(compile(chart).spec), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}

/** At twice the chart's size, and in our own font, so that it looks the same on every machine. */
export async function renderPng(chart: TopLevelSpec): Promise<Buffer> {
  const svg = await renderSvg(chart);
  const { renderAsync } = await import('@resvg/resvg-js');
  const fontFiles = ['DejaVuSans', 'DejaVuSans-Bold'].map((name) =>
    createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`),
  );
  const image = await renderAsync(svg, {
    fitTo: { mode: 'zoom', value: 2 },
    font: { fontFiles, loadSystemFonts: false, defaultFontFamily: FONT },
  });
  return image.asPng();
}
