import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { privateFile } from './app-folder.js';
import { BUNDLE_VERSION, describeFile, listFiles, type Bundle, type BundleFile } from './bundle.js';
import { EXTRA_SETTINGS_FILE, extraSettings } from './extra-settings.js';
import { FileDigests } from './file-digests.js';

export interface PackedApp {
  readonly bundle: Bundle;
  readonly open: (file: BundleFile) => Readable;
}

/** An app's folder as a bundle, with DEEPDIVE_CONFIG_EXTRA as `deepdive compile` would keep it. */
export async function packApp(folder: string): Promise<PackedApp> {
  const digests = new FileDigests(folder);
  const found = await digests.of(listFiles(folder));
  digests.save();
  const files = Object.entries(found).map(([path, digest]) => describeFile(folder, path, digest));
  const extra = Buffer.from(JSON.stringify(extraSettings(folder)));
  const settings = {
    path: privateFile('', EXTRA_SETTINGS_FILE),
    digest: createHash('sha256').update(extra).digest('hex'),
    size: extra.length,
    executable: false,
  };
  return {
    bundle: { version: BUNDLE_VERSION, files: [settings, ...files] },
    open: ({ path }) =>
      path === settings.path ? Readable.from([extra]) : createReadStream(join(folder, path)),
  };
}
