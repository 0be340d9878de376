import { Controller } from '@nestjs/common';
import { hideSecrets } from '#base/database';
import { didYouMean } from '#base/diagnostics';
import { RunHistory } from '#engine/catalog';
import { chooseTasks } from '#engine/runs';
import type { Input, Output, PlannedTask } from '#http/api';
import type { Task } from '#language/plan';
import { countRowsOfAll, findStale, readBadRows } from '#store/incremental';
import type { PlannedApp } from '#store/project';
import { TerminalWatch } from '../fleet/terminal-watch.js';
import { describeTask, relationsOf } from './describe-task.js';
import { Checked, Handles } from './handles.js';
import { OpenApps } from './open-apps.js';
import { found } from './http-error.js';
import { showTask } from './show.js';

const HISTORY_LENGTH = 10;

function taskNamed({ tasks }: PlannedApp, name: string): Task {
  const names = tasks.map((task) => task.name);
  return found(tasks[names.indexOf(name)], `task ${name}`, didYouMean(name, names));
}

/** An app's tasks: what each does, and how it stands. */
@Controller()
export class PipelineController {
  constructor(
    private readonly apps: OpenApps,
    private readonly history: RunHistory,
    private readonly terminal: TerminalWatch,
  ) {}

  @Handles('getPlan')
  async plan(@Checked() input: Input<'getPlan'>): Promise<PlannedTask[]> {
    await this.terminal.catchUp(input.app);
    return this.apps.use(input.app, async (db, planned, app) => {
      // First, so that no task is seen as finished and still stale.
      const latest = await this.history.latestTasks(
        app,
        planned.tasks.map(({ name }) => name),
        1,
      );
      const { tasks, pins } = await chooseTasks(db, planned, []);
      const stale = new Map(
        (await findStale(db, tasks, { countRows: true })).map(({ task, reasons }) => [
          task,
          [...reasons],
        ]),
      );
      const rows = await countRowsOfAll(
        db,
        planned.tasks.flatMap((task) => relationsOf(planned, task)),
      );
      return planned.tasks.map((task): PlannedTask => {
        const { name, kind, needs } = task;
        const [reasons, last] = [stale.get(task), latest.find((each) => each.name === name)];
        const idle = pins.includes(name) ? 'pinned' : tasks.includes(task) ? 'fresh' : 'not-needed';
        return {
          name,
          kind,
          needs: [...needs],
          state: reasons ? (reasons.length > 0 ? 'stale' : 'maybe') : idle,
          reasons: reasons ?? [],
          relations: relationsOf(planned, task).map((name) => ({
            name,
            rows: rows.get(name) ?? null,
          })),
          last: last ? showTask(last) : null,
        };
      });
    });
  }

  @Handles('getTask')
  task(@Checked() input: Input<'getTask'>): Promise<Output<'getTask'>> {
    return this.apps.use(input.app, async (_, planned, app) => ({
      ...describeTask(planned, taskNamed(planned, input.task)),
      history: (await this.history.latestTasks(app, [input.task], HISTORY_LENGTH)).map(showTask),
    }));
  }

  @Handles('listFailedRows')
  failedRows(
    @Checked() { app, task, limit, offset }: Input<'listFailedRows'>,
  ): Promise<Output<'listFailedRows'>> {
    return this.apps.use(app, async (db, planned, { databaseUrl }) => {
      const all = await readBadRows(db, [taskNamed(planned, task)]);
      const rows = all
        .slice(offset, offset + limit)
        .map(({ row, error }) => ({ row, error: hideSecrets(error, databaseUrl) }));
      return { total: all.length, rows };
    });
  }
}
