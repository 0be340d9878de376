import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '#files/formats';
import { digest, type DigestsByPath } from '#language/plan';
import { privateFile, writePrivateFile } from './app-folder.js';
import { sha256Of } from './bundle.js';

const CACHE_FILE = 'digests.json';

// A file changed this recently could change again without its times showing it.
const SETTLED_MS = 2000;

type Cache = Map<string, { stamp: string; digest: string }>;

function readCache(folder: string): Cache {
  try {
    return new Map(JSON.parse(readText(privateFile(folder, CACHE_FILE)) ?? '[]') as Cache);
  } catch {
    return new Map();
  }
}

/** Digests of the contents of an app's files. A large corpus is read again only if it was touched. */
export class FileDigests {
  private readonly before: Cache;
  private readonly now: Cache = new Map();
  private changed = false;

  /**
   * `known` has digests by path, for a copy of an app in which the input files are empty
   * placeholders.
   */
  constructor(
    private readonly folder: string,
    private readonly known?: ReadonlyMap<string, string>,
  ) {
    this.before = readCache(folder);
  }

  /** `paths` are files or folders, relative to the app. */
  async of(paths: readonly string[]): Promise<DigestsByPath> {
    const digests: [string, string][] = [];
    for (const path of paths) digests.push([path, await this.ofPath(path)]);
    return Object.fromEntries(digests);
  }

  save(): void {
    try {
      if (this.changed) writePrivateFile(this.folder, CACHE_FILE, [...this.now]);
    } catch {
      // It is only a cache, and the app's folder may be read-only.
    }
  }

  private async ofPath(path: string): Promise<string> {
    const file = join(this.folder, path);
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      const names = readdirSync(file).filter((name) => !name.startsWith('.'));
      return digest(await this.of(names.sort().map((name) => join(path, name))));
    }
    if (!stats?.isFile()) return '';
    const known = this.known?.get(join(path));
    if (known) return known;
    const stamp = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
    let entry = this.before.get(path);
    if (entry?.stamp !== stamp) {
      entry = { stamp, digest: await sha256Of(file) };
      this.changed = true;
    }
    if (Date.now() - stats.ctimeMs > SETTLED_MS) this.now.set(path, entry);
    return entry.digest;
  }
}
