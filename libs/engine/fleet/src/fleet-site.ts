import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import {
  linkedFolder,
  type Apps,
  type Bundles,
  type Roster,
  type ScriptFile,
  type TaskEntity,
} from '#engine/catalog';
import { taggedQueue, TASK_QUEUE, type Site, type Workspace } from '#engine/jobs';
import { digest, filesIn, kindOf, type Task } from '#language/plan';
import {
  describeFile,
  isInputData,
  listFiles,
  sha256Of,
  type Bundle,
  type BundleFile,
} from '#store/project';
import type { Checkouts } from './checkouts.js';
import type { FleetConfig } from './config.js';

const ROSTER_MS = 1000;

/** The app's code, and the input data that a task's definition names. */
function codeFor(task: Task, { files }: Bundle): BundleFile[] {
  const named = filesIn(task.definition).map((path) => `${join(path)}/`);
  return files.filter(
    ({ path }) => !isInputData(path) || named.some((name) => `${path}/`.startsWith(name)),
  );
}

/** Workers that share no disk: each gets an app's files from the catalog. */
export class FleetSite implements Site {
  readonly processes: number;
  readonly lease: number;
  readonly worker: Site['worker'];
  private roster?: { readonly until: number; readonly workers: ReturnType<Roster['list']> };

  constructor(
    private readonly config: FleetConfig,
    private readonly checkouts: Checkouts,
    private readonly apps: Apps,
    private readonly bundles: Bundles,
    private readonly workers: Roster,
  ) {
    [this.processes, this.lease] = [config.processes, config.leaseSeconds];
    this.worker = {
      id: `${hostname()}-${process.pid}-${randomBytes(2).toString('hex')}`,
      tags: config.tags,
    };
  }

  queueFor(tag: string | undefined): string {
    return tag && !this.config.offersAllTags ? taggedQueue(tag) : TASK_QUEUE;
  }

  async slots(queue: string): Promise<number> {
    if (!this.roster || this.roster.until < Date.now()) {
      this.roster = { until: Date.now() + ROSTER_MS, workers: this.workers.list() };
    }
    return (await this.roster.workers)
      .filter(({ queues, draining }) => queues.includes(queue) && !draining)
      .reduce((sum, { slots }) => sum + slots, 0);
  }

  async withWorkspace<T>(
    { run, definition: task }: TaskEntity,
    work: (workspace: Workspace) => Promise<T>,
  ): Promise<T> {
    const place = { databaseUrl: run.databaseUrl!, processes: this.processes };
    const linked = linkedFolder(run.bundle!);
    if (linked) return work({ ...place, folder: linked });
    const wanted = kindOf(task).appFiles(task);
    if (wanted === 'none') {
      return this.checkouts.use('none', [], (folder) => work({ ...place, folder }));
    }
    const { submitted, current } = await this.checkouts.filesOf(run.app, run.bundle!);
    const key = wanted === 'private-copy' ? undefined : digest([run.app, current]);
    const files = wanted === 'code' ? codeFor(task, current) : current.files;
    return this.checkouts.use(key, files, (folder) =>
      work({
        ...place,
        folder,
        keepFiles: () => this.keepFiles(run.app, folder, submitted, current),
      }),
    );
  }

  private async keepFiles(
    app: string,
    folder: string,
    submitted: Bundle,
    current: Bundle,
  ): Promise<void> {
    const [before, given] = [current, submitted].map(
      ({ files }) => new Map(files.map(({ path, digest }) => [path, digest])),
    );
    const written: [string, ScriptFile][] = [];
    for (const path of listFiles(folder)) {
      const digest = await sha256Of(join(folder, path));
      if (digest === before.get(path)) continue;
      await this.bundles.putBlob(digest, createReadStream(join(folder, path)));
      written.push([
        path,
        { file: describeFile(folder, path, digest), over: given.get(path) ?? null },
      ]);
    }
    await this.apps.addScriptFiles(app, Object.fromEntries(written));
  }
}
