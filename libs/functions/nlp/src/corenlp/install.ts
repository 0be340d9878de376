import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, readdirSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { describeError, UserError } from '#base/diagnostics';
import { download } from './download.js';
import { stateFolder } from './settings.js';
import { withFileLock } from './file-lock.js';

const RELEASE = {
  url: 'https://nlp.stanford.edu/software/stanford-corenlp-4.5.10.zip',
  sha256: '76a04089069dad21176c02881f46e07c19ca148b71c8581de2b5b2e2855e042e',
};
const MAIN_JAR = /^stanford-corenlp.*\.jar$/;

export interface InstallOptions {
  /** A zip's path or URL. The default is the pinned release. */
  readonly source?: string;
  readonly sha256?: string;
  readonly report: (message: string) => void;
}

function ownJars(): string {
  return join(stateFolder(), 'jars');
}

/** The folder of CoreNLP's jars: the one that CORENLP_HOME names, or else our own, if any. */
export function installedJars(): string | undefined {
  const named = process.env.CORENLP_HOME;
  const folder = named ? resolve(named) : ownJars();
  if (existsSync(folder) && readdirSync(folder).some((file) => MAIN_JAR.test(file))) return folder;
  if (!named) return undefined;
  throw new UserError(`CORENLP_HOME is ${folder}, which holds no stanford-corenlp jar`, {
    hint: 'point it at an unzipped CoreNLP, or unset it',
  });
}

/** Installs a CoreNLP release. An installed one is replaced only once the new one is unpacked. */
export async function installCoreNlp(options: InstallOptions): Promise<void> {
  const { source = RELEASE.url, report } = options;
  const sha256 = expectedChecksum(source, options.sha256);
  await withFileLock(join(stateFolder(), 'install.lock'), async () => {
    const installed = installedJars();
    if (installed && !options.source)
      return report(`CoreNLP is already installed in ${installed}.`);
    if (/^https?:\/\//.test(source)) {
      await installFromUrl(source, sha256, report);
    } else {
      if (!existsSync(source)) throw new UserError(`there is no file ${source}`);
      if (sha256) await verify(source, source, sha256);
      else report(`${source} is not checked, since no --sha256 was given.`);
      await unpack(source, source);
    }
    report(
      `Installed CoreNLP in ${ownJars()}. To use it, run: deepdive corenlp stop; deepdive corenlp start`,
    );
    if (process.env.CORENLP_HOME) report('Unset CORENLP_HOME first, or that copy is used.');
  });
}

function expectedChecksum(source: string, given: string | undefined): string | undefined {
  if (given === undefined)
    return basename(source) === basename(RELEASE.url) ? RELEASE.sha256 : undefined;
  if (/^[0-9a-f]{64}$/i.test(given)) return given.toLowerCase();
  throw new UserError('--sha256 takes 64 hexadecimal digits');
}

async function installFromUrl(
  url: string,
  sha256: string | undefined,
  report: InstallOptions['report'],
): Promise<void> {
  if (!sha256) {
    throw new UserError(`no checksum is known for ${url}`, { hint: 'give it with --sha256' });
  }
  // Named by its checksum, so that a download never resumes from a part of some other file.
  const file = join(stateFolder(), `${sha256}.part`);
  report(`Downloading ${url}`);
  await download(new URL(url), file, report);
  await verify(file, url, sha256).catch(async (error: unknown) => {
    await rm(file);
    throw error;
  });
  await unpack(file, url);
  await rm(file);
}

async function verify(file: string, source: string, expected: string): Promise<void> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  const actual = hash.digest('hex');
  if (actual === expected) return;
  throw new UserError(`${source} has SHA-256 ${actual}, not ${expected}`, {
    hint: 'nothing was installed; fetch it again',
  });
}

async function unpack(file: string, source: string): Promise<void> {
  const draft = `${ownJars()}.draft`;
  await rm(draft, { recursive: true, force: true });
  await mkdir(draft);
  try {
    await extractJars(file, draft);
  } catch (cause) {
    await rm(draft, { recursive: true });
    throw new UserError(`could not unpack ${source}: ${describeError(cause)}`, { cause });
  }
  await rm(ownJars(), { recursive: true, force: true });
  await rename(draft, ownJars());
}

/**
 * Extracts only the jars, by their base names, so that a path in the zip cannot leave the folder.
 */
async function extractJars(file: string, folder: string): Promise<void> {
  const { default: StreamZip } = await import('node-stream-zip');
  const zip = new StreamZip.async({ file });
  const jars = Object.keys(await zip.entries()).filter((name) =>
    /^(?:[^/]+\/)?[^/]+\.jar$/.test(name),
  );
  try {
    if (!jars.some((name) => MAIN_JAR.test(basename(name)))) {
      throw new UserError('it holds no stanford-corenlp jar');
    }
    for (const name of jars) {
      await pipeline(await zip.stream(name), createWriteStream(join(folder, basename(name))));
    }
  } finally {
    await zip.close();
  }
}
