import type { Command } from 'commander';
import { connectClient, parseId } from '../fleet/remote.js';
import { submitApp } from '../fleet/submit-app.js';
import { note } from '#base/terminal';
import { printTable } from '../output/table.js';

async function add(
  cron: string,
  targets: string[],
  flags: { timeZone: string; webhook?: string },
): Promise<void> {
  const client = connectClient();
  const app = await submitApp(client, targets);
  const { id, next } = await client.call('addSchedule', { app, cron, targets, ...flags });
  console.log(id);
  note(`Schedule ${id} runs ${app}, first at ${next}.`);
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const schedules = await connectClient().call('listSchedules');
  if (json) return schedules.forEach((schedule) => console.log(JSON.stringify(schedule)));
  printTable(
    ['schedule', 'app', 'cron', 'time zone', 'next', 'targets', 'webhook'],
    schedules.map((s) => [
      s.id,
      s.app,
      s.cron,
      s.timeZone,
      s.next ?? 'paused',
      s.targets.join(' '),
      s.webhook,
    ]),
  );
}

export function define(command: Command): void {
  command.description('Has a controller run an app at set times, with --refresh.');
  command
    .command('add')
    .description('submit this app, and schedule it')
    .argument('<cron>', "minute, hour, day, month and weekday: '0 6 * * *'")
    .argument('[targets...]', 'relations or tasks (default: the whole app)')
    .option(
      '--time-zone <zone>',
      'such as Europe/Paris',
      Intl.DateTimeFormat().resolvedOptions().timeZone,
    )
    .option('--webhook <url>', 'gets a POST when a run fails')
    .action(add);
  command
    .command('list')
    .description('list the schedules')
    .option('--json', 'print one object a line')
    .action(list);
  const changes: Record<string, [string, (id: number) => Promise<unknown>]> = {
    pause: ['skip its ticks', (id) => connectClient().call('updateSchedule', { id, paused: true })],
    resume: [
      'go on after a pause',
      (id) => connectClient().call('updateSchedule', { id, paused: false }),
    ],
    remove: ['delete it', (id) => connectClient().call('removeSchedule', { id })],
  };
  for (const [name, [description, change]] of Object.entries(changes)) {
    command
      .command(name)
      .description(description)
      .argument('<schedule>', 'its number', parseId)
      .action(async (id: number) => void (await change(id)));
  }
}
