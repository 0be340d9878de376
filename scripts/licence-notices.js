// The build copies code and data from packages into dist, so their licences must ship with it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json')));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copy|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const credit = author ? `, by ${author.name ?? author}` : '';
  return [`${name} ${version} (${license ?? 'as below'})${credit}`, ...texts].join('\n\n');
}

/** Writes `output`/LICENSES.txt for the packages that `files` are in, and then `more` notices. */
export function writeLicenceNotices(output, files, more = []) {
  const folders = files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const notices = new Set([...new Set(folders)].sort().map(noticeOf));
  const heading = 'This folder holds code or data from the works below.';
  const text = [heading, ...notices, ...more].join(`\n\n${'='.repeat(80)}\n\n`);
  writeFileSync(join(output, 'LICENSES.txt'), `${text}\n`);
}
