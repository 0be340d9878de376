import type { Command } from 'commander';
import { connectClient, parseId } from '../fleet/remote.js';
import { note } from '#base/terminal';

export function define(command: Command): void {
  command
    .description('Stops a submitted run, and waits until it has. Its finished work is kept.')
    .argument('<run>', 'its number', parseId)
    .action(async (id: number) => {
      const client = connectClient();
      let { status } = await client.call('cancelRun', { id });
      for await (const message of client.follow(id))
        if (message.kind === 'ended') status = message.run.status;
      note(status === 'cancelled' ? `Run ${id} is cancelled.` : `Run ${id} had already ${status}.`);
    });
}
