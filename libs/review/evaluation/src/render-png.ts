import { createRequire } from 'node:module';
import { crc32, deflateSync } from 'node:zlib';
import type { RenderedImage } from '@resvg/resvg-js';
import { packageFile } from '#base/installation';
import { FONT } from './svg.js';

const ZOOM = 2;
const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const EIGHT_BIT_RGBA = Buffer.from([8, 6, 0, 0, 0]);

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...data: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...data]);
  return Buffer.concat([uint32(body.length - 4), body, uint32(crc32(body))]);
}

/** For an opaque image. resvg's own encoder takes several times as long. */
function encodePng({ width, height, pixels }: RenderedImage): Buffer {
  // Each row follows a 0, which says that it is not filtered.
  const size = 4 * width;
  const rows = Buffer.alloc(height * (size + 1));
  for (let y = 0; y < height; y++) pixels.copy(rows, y * (size + 1) + 1, y * size, (y + 1) * size);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', uint32(width), uint32(height), EIGHT_BIT_RGBA),
    chunk('IDAT', deflateSync(rows, { level: 3 })),
    chunk('IEND'),
  ]);
}

/** In our own font, so that it looks the same on every machine. */
export async function renderPng(svg: string): Promise<Buffer> {
  const require = createRequire(import.meta.url);
  // resvg asks for a report as it loads, and that would look up the name of each socket's peer.
  Reflect.set(process.report, 'excludeNetwork', true);
  const { renderAsync } = require('@resvg/resvg-js') as typeof import('@resvg/resvg-js');
  // The smaller a font's file, the quicker resvg is; see scripts/build-plot-fonts.js.
  const isAscii = /^[ -~]*$/.test(svg);
  const fontFiles = ['DejaVuSans.ttf', 'DejaVuSans-Bold.ttf'].map((name) =>
    isAscii
      ? packageFile(`dist/libs/review/evaluation/fonts/${name}`)
      : require.resolve(`dejavu-fonts-ttf/ttf/${name}`),
  );
  return encodePng(
    await renderAsync(svg, {
      background: 'white',
      fitTo: { mode: 'zoom', value: ZOOM },
      font: { fontFiles, loadSystemFonts: false, defaultFontFamily: FONT },
    }),
  );
}
