// resvg reads a font's whole file again for each letter that it draws: 440 MB for one plot. This
// cuts the plots' fonts down to the glyphs up to the end of ASCII, which come first in DejaVu.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeLicenceNotices } from './licence-notices.js';

const OUTPUT = 'dist/libs/review/evaluation/fonts';
const FONTS = ['DejaVuSans.ttf', 'DejaVuSans-Bold.ttf'];
const SOURCE = 'node_modules/dejavu-fonts-ttf/ttf';
const GLYPHS = 98;

// A TrueType file is 12 bytes of header, 16 bytes (tag, checksum, start, length) for each table, in
// the order of their tags, and the tables.
function readTables(font) {
  const tables = {};
  for (let at = 12; at < 12 + 16 * font.readUInt16BE(4); at += 16) {
    const [start, length] = [font.readUInt32BE(at + 8), font.readUInt32BE(at + 12)];
    tables[font.toString('latin1', at, at + 4)] = font.subarray(start, start + length);
  }
  return tables;
}

/** Without checksums, padding or search hints, which resvg does not need. */
function writeTables(tables) {
  const tags = Object.keys(tables).sort();
  const header = Buffer.alloc(12 + 16 * tags.length);
  header.writeUInt32BE(0x10000);
  header.writeUInt16BE(tags.length, 4);
  let start = header.length;
  for (const [index, tag] of tags.entries()) {
    const at = 12 + 16 * index;
    header.write(tag, at);
    header.writeUInt32BE(start, at + 8);
    header.writeUInt32BE(tables[tag].length, at + 12);
    start += tables[tag].length;
  }
  return Buffer.concat([header, ...tags.map((tag) => tables[tag])]);
}

function firstGlyphs({ cmap, glyf, head, hhea, hmtx, kern, loca, maxp, name, 'OS/2': os2 }) {
  maxp.writeUInt16BE(GLYPHS, 4);
  hhea.writeUInt16BE(GLYPHS, 34);
  return {
    ...{ cmap, head, hhea, kern, maxp, name, 'OS/2': os2 },
    hmtx: hmtx.subarray(0, 4 * GLYPHS),
    loca: loca.subarray(0, 4 * (GLYPHS + 1)),
    glyf: glyf.subarray(0, loca.readUInt32BE(4 * GLYPHS)),
  };
}

export function buildPlotFonts() {
  mkdirSync(OUTPUT, { recursive: true });
  for (const file of FONTS) {
    const tables = readTables(readFileSync(join(SOURCE, file)));
    writeFileSync(join(OUTPUT, file), writeTables(firstGlyphs(tables)));
  }
  writeLicenceNotices(OUTPUT, [SOURCE]);
}
