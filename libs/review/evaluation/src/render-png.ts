import { createRequire } from 'node:module';
import { FONT } from './svg.js';

const ZOOM = 2;
const FONT_FILES = ['DejaVuSans.ttf', 'DejaVuSans-Bold.ttf'];

/** Uses only the font that we install, so that the image looks the same on every machine. */
export async function renderPng(svg: string): Promise<Buffer> {
  const require = createRequire(import.meta.url);
  // As it loads, resvg asks Node for a diagnostic report, to learn which C library is in use.
  // Without this setting, the report would make a DNS lookup for each open socket.
  Reflect.set(process.report, 'excludeNetwork', true);
  const { renderAsync } = require('@resvg/resvg-js') as typeof import('@resvg/resvg-js');
  const fontFiles = FONT_FILES.map((name) => require.resolve(`dejavu-fonts-ttf/ttf/${name}`));
  const image = await renderAsync(svg, {
    background: 'white',
    fitTo: { mode: 'zoom', value: ZOOM },
    font: { fontFiles, loadSystemFonts: false, defaultFontFamily: FONT },
  });
  return image.asPng();
}
