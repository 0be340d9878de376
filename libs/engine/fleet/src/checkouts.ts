import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, readdirSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { describeError, UserError } from '#base/diagnostics';
import { Apps, Bundles, linkedFolder, type ScriptFile } from '#engine/catalog';
import { digest } from '#language/plan';
import {
  isInputData,
  planApp,
  type Bundle,
  type BundleFile,
  type PlannedApp,
} from '#store/project';
import { FleetConfig } from './config.js';
import { checkLinkedFolder } from './linked-folder.js';

const KEPT_COPIES = 8;

/** A submitted bundle with the files that the app's scripts have written since. */
function withScriptFiles(bundle: Bundle, written: Record<string, ScriptFile>): Bundle {
  const files = new Map(bundle.files.map((file) => [file.path, file]));
  for (const [path, { file, over }] of Object.entries(written)) {
    if ((files.get(path)?.digest ?? null) === over) files.set(path, file);
  }
  return { ...bundle, files: [...files.values()] };
}

interface Copy {
  readonly folder: string;
  /** By path: resolves when that file has been written. Only files that a task needed are here. */
  readonly files: Map<string, Promise<void>>;
  users: number;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** This process's copies of apps' folders, each holding only the files that have been needed. */
@Injectable()
export class Checkouts implements OnModuleInit, OnApplicationShutdown {
  private readonly root: string;
  /** Least recently used first. */
  private readonly copies = new Map<string, Copy>();

  constructor(
    private readonly config: FleetConfig,
    private readonly apps: Apps,
    private readonly bundles: Bundles,
  ) {
    this.root = join(config.workFolder, `${hostname()}.${process.pid}`);
  }

  async onModuleInit(): Promise<void> {
    const { workFolder } = this.config;
    try {
      await mkdir(workFolder, { recursive: true, mode: 0o700 });
      // Processes that were killed leave their copies behind.
      for (const name of readdirSync(workFolder)) {
        const pid = name.startsWith(`${hostname()}.`)
          ? Number(name.slice(hostname().length + 1))
          : NaN;
        if (pid === process.pid || (pid > 0 && !isRunning(pid)))
          await remove(join(workFolder, name));
      }
      await mkdir(this.root);
    } catch (cause) {
      const hint = 'set DEEPDIVE_WORK_FOLDER to a folder that you can write to';
      throw new UserError(`cannot use ${workFolder}: ${describeError(cause)}`, { hint, cause });
    }
  }

  onApplicationShutdown(): Promise<void> {
    return remove(this.root);
  }

  /**
   * The bundle as it was submitted, and with the files that the app's scripts have written since.
   */
  async filesOf(app: string, id: string): Promise<{ submitted: Bundle; current: Bundle }> {
    const submitted = await this.bundles.get(id);
    return {
      submitted,
      current: withScriptFiles(submitted, (await this.apps.find(app))!.scriptFiles),
    };
  }

  /** Plans an app without fetching its input data. Empty files take its place. */
  async plan(app: string, id: string): Promise<PlannedApp> {
    const folder = linkedFolder(id);
    if (folder) {
      checkLinkedFolder(folder, (await this.apps.find(app))!.submittedAt);
      return planApp(folder);
    }
    const { current } = await this.filesOf(app, id);
    return this.using(`plan-${digest([app, current])}`, async (copy) => {
      for (const file of current.files) await this.fetch(copy, file, isInputData(file.path));
      return planApp(copy.folder, current);
    });
  }

  /** Lends a folder that has all of an app's files but for its input data. */
  async withCode<T>(app: string, id: string, work: (folder: string) => Promise<T>): Promise<T> {
    const folder = linkedFolder(id);
    if (folder) return work(folder);
    const { current } = await this.filesOf(app, id);
    const code = current.files.filter(({ path }) => !isInputData(path));
    return this.use(digest([app, current]), code, work);
  }

  /** Lends a copy that has at least the `wanted` files. With no `key` it is a private one. */
  use<T>(
    key: string | undefined,
    wanted: readonly BundleFile[],
    work: (folder: string) => Promise<T>,
  ): Promise<T> {
    const name = key ?? randomUUID();
    return this.using(name, async (copy) => {
      for (const file of wanted) await this.fetch(copy, file);
      return work(copy.folder);
    }).finally(() => (key ? undefined : this.drop(name)));
  }

  private async using<T>(key: string, work: (copy: Copy) => Promise<T>): Promise<T> {
    const copy = this.copies.get(key) ?? {
      folder: join(this.root, randomUUID()),
      files: new Map(),
      users: 0,
    };
    this.copies.delete(key);
    this.copies.set(key, copy);
    copy.users++;
    try {
      await mkdir(copy.folder, { recursive: true });
      return await work(copy);
    } finally {
      copy.users--;
      for (const old of [...this.copies.keys()].slice(0, -KEPT_COPIES)) await this.drop(old);
    }
  }

  private async drop(key: string): Promise<void> {
    const copy = this.copies.get(key);
    if (!copy || copy.users > 0) return;
    this.copies.delete(key);
    await remove(copy.folder);
  }

  private fetch(copy: Copy, file: BundleFile, standIn = false): Promise<void> {
    const writing =
      copy.files.get(file.path) ?? this.write(join(copy.folder, file.path), file, standIn);
    copy.files.set(file.path, writing);
    writing.catch(() => copy.files.delete(file.path));
    return writing;
  }

  private async write(
    path: string,
    { digest, size, executable }: BundleFile,
    standIn: boolean,
  ): Promise<void> {
    if (!existsSync(dirname(path))) await mkdir(dirname(path), { recursive: true });
    if (standIn) return writeFile(path, '');
    const draft = join(this.root, randomUUID());
    try {
      const file = createWriteStream(draft, { mode: executable ? 0o755 : 0o644 });
      await pipeline(this.bundles.readBlob(digest, size), file);
      await rename(draft, path);
    } finally {
      await remove(draft);
    }
  }
}

const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true });
