import { Controller } from '@nestjs/common';
import { describeError, UserError } from '#base/diagnostics';
import { Apps, Schedules } from '#engine/catalog';
import { Checkouts } from '#engine/fleet';
import type { Input, Output, Schedule } from '#http/api';
import { tasksNamed } from '#store/project';
import { Scheduler } from '../fleet/scheduler.js';
import { Checked, Handles } from './handles.js';
import { found } from './http-error.js';
import { nextTick, showSchedule } from './show.js';

function checkTimes(cron: string, timeZone: string): void {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    throw new UserError(`${timeZone} is not a time zone`, {
      hint: 'write one such as Europe/Paris or UTC',
    });
  }
  try {
    // The parser would fill in missing fields, and run every second or minute.
    if (!/^(?:@\w+|\S+(?: +\S+){4,5})$/.test(cron.trim())) throw new Error('it takes five fields');
    nextTick(cron, timeZone);
  } catch (cause) {
    const hint = "write minute, hour, day, month and weekday, as in '0 6 * * 1-5'";
    throw new UserError(`cannot read the schedule '${cron}': ${describeError(cause)}`, { hint });
  }
}

@Controller()
export class SchedulesController {
  constructor(
    private readonly schedules: Schedules,
    private readonly apps: Apps,
    private readonly checkouts: Checkouts,
    private readonly scheduler: Scheduler,
  ) {}

  @Handles('listSchedules')
  async list(): Promise<Schedule[]> {
    return (await this.schedules.list()).map(showSchedule);
  }

  @Handles('addSchedule')
  async add(@Checked() input: Input<'addSchedule'>): Promise<Schedule> {
    const { app, cron, timeZone, targets, webhook = null } = input;
    checkTimes(cron, timeZone);
    const { bundle } = found(await this.apps.find(app), `app ${app}`);
    tasksNamed(await this.checkouts.plan(app, bundle), targets);
    const schedule = await this.schedules.add({
      app,
      cron,
      timeZone,
      targets,
      webhook,
      paused: false,
    });
    void this.scheduler.syncs.now();
    return showSchedule(schedule);
  }

  @Handles('updateSchedule')
  async update(@Checked() { id, paused }: Input<'updateSchedule'>): Promise<Schedule> {
    await this.schedules.setPaused(id, paused);
    void this.scheduler.syncs.now();
    return showSchedule(found(await this.schedules.find(id), `schedule ${id}`));
  }

  @Handles('removeSchedule')
  async remove(@Checked() { id }: Input<'removeSchedule'>): Promise<Output<'removeSchedule'>> {
    found(await this.schedules.find(id), `schedule ${id}`);
    await this.schedules.remove(id);
    return { ok: true };
  }
}
