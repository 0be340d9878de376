// Runs what scripts/bundle-command.js has made. Node 20 compiles a module afresh in each process,
// so the chunks are loaded through node:vm, which can keep V8's compiled code for the next one.
// That saves 35% of the CPU time of a run of one small task, and 20% of a short `deepdive sql`.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheFolder, packageFile, writeCacheFile } from './index.js';

interface Module {
  exports: unknown;
}

type Chunk = (
  module: Module,
  require: (name: string) => unknown,
  importModule: (name: string) => unknown,
  chunkUrl: string,
  filename: string,
  dirname: string,
) => void;

/**
 * V8 does not notice cached code that is damaged, or that was compiled from another source of the
 * same length. So a cache file starts with a checksum of both the source and the code.
 */
const checksum = (source: Buffer, code: Buffer): number => crc32(code, crc32(source));

function readCode(file: string, source: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const code = bytes.subarray(4);
    return bytes.readUInt32LE() === checksum(source, code) ? code : undefined;
  } catch {
    return undefined;
  }
}

function writeCode(file: string, source: Buffer, code: Buffer): void {
  const head = Buffer.alloc(4);
  head.writeUInt32LE(checksum(source, code));
  writeCacheFile(file, Buffer.concat([head, code]));
}

export function runCommand(folder = packageFile('dist/command')): void {
  // V8 refuses code from another version of itself, or that was compiled under other flags.
  const cache = cacheFolder(`command-${crc32(`${folder} ${process.version}`).toString(16)}`);
  const modules = new Map<string, Module>();
  const uncached: { name: string; source: Buffer; script: Script }[] = [];
  const requirePackage = createRequire(join(folder, 'main.js'));
  const isChunk = (name: string): boolean => name.startsWith('./');
  const require = (name: string): unknown => (isChunk(name) ? load(name) : requirePackage(name));
  const importModule = (name: string): unknown => (isChunk(name) ? load(name) : import(name));

  function load(name: string): unknown {
    if (modules.has(name)) return modules.get(name)!.exports;
    const filename = join(folder, name);
    const source = readFileSync(filename);
    const cachedData = readCode(join(cache, name), source);
    const script = new Script(source.toString(), { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) uncached.push({ name, source, script });
    const module = { exports: {} };
    modules.set(name, module);
    const chunk = script.runInThisContext() as Chunk;
    chunk(module, require, importModule, pathToFileURL(filename).href, filename, folder);
    return module.exports;
  }

  // V8 compiles a function when it is first called, so the cache is fullest if written at exit.
  process.on('exit', () => {
    if (uncached.length === 0) return;
    try {
      for (const { name, source, script } of uncached) {
        writeCode(join(cache, name), source, script.createCachedData());
      }
      const outdated = readdirSync(cache).filter((name) => !existsSync(join(folder, name)));
      for (const name of outdated) rmSync(join(cache, name), { force: true });
    } catch {
      // The next command compiles them again.
    }
  });
  load('./main.js');
}
