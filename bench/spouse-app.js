// A copy of examples/spouse, driven as a user would drive it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtFile, packageFile } from '#base/installation';
import { DEEPDIVE, measure } from './scratch.js';

export class SpouseApp {
  constructor(folder) {
    this.folder = folder;
    cpSync(packageFile('examples/spouse'), folder, { recursive: true });
  }

  deepdive(...args) {
    return measure([DEEPDIVE, ...args], { cwd: this.folder });
  }

  /** `npm start -- PATH`. */
  start(path, options = {}) {
    const env = { ...process.env, DEEPDIVE_DEMO_APP: this.folder };
    return measure([process.execPath, builtFile('apps/demo/src/main.ts'), path], {
      env,
      ...options,
    });
  }

  /** Writes a file in the app's folder, and returns its path. */
  write(name, lines) {
    const path = join(this.folder, name);
    writeFileSync(path, lines.map((line) => `${line}\n`).join(''));
    return path;
  }

  /** The rows of a TSV file in the app's folder. */
  read(name) {
    const lines = readFileSync(join(this.folder, name), 'utf8').split('\n').slice(0, -1);
    return lines.map((line) => line.split('\t'));
  }

  /** Runs the app on these `{id, content}`, and returns the rows of `spouse_mentions`. */
  async runOn(texts) {
    const lines = texts.map((text) => JSON.stringify(text));
    await this.start(this.write('texts.jsonl', lines));
    return this.mentions();
  }

  async mentions() {
    await this.deepdive('unload', 'spouse_mentions', 'mentions.tsv');
    return this.read('mentions.tsv').sort(([a], [b]) => (a < b ? -1 : 1));
  }
}
