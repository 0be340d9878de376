import { InvalidArgumentError, type Command } from 'commander';
import {
  embeddedUrl,
  isEmbeddedServerRunning,
  stopEmbeddedServer,
  withConnection,
} from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import { note } from '#base/terminal';
import { startAfresh } from '#engine/runs';
import { countRunningApps, dropAside, listAsides, restoreAside } from '#store/incremental';
import { findAppFolder } from '#store/project';
import { commandDatabaseUrl } from '../command-database.js';
import { parseResultOptions, singleQuery } from '../output/results.js';
import { unloadQuery } from '../unload-query.js';
import { withDatabase } from '../session.js';

function parseNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number from `deepdive db restore --list`.');
}

async function stop({ force }: { force?: boolean }): Promise<void> {
  if (!force && (await isEmbeddedServerRunning())) {
    const runs = await withConnection(await embeddedUrl('postgres'), countRunningApps);
    if (runs > 0) {
      throw new UserError(`the embedded database is busy with ${counted(runs, 'run')}`, {
        hint: 'wait, or stop it anyway with --force',
      });
    }
  }
  note(`The embedded database ${(await stopEmbeddedServer()) ? 'has stopped' : 'is not running'}.`);
}

function restore(id: number | undefined, { list }: { list?: boolean }): Promise<void> {
  return withDatabase(list ? 'reads' : 'changes', async ({ db }) => {
    if (list) {
      for (const { id, made, tables } of await listAsides(db)) {
        console.log(`${id}\t${made.toISOString()}\t${tables.join(' ')}`);
      }
      return;
    }
    const { restored, displaced } = await restoreAside(db, id);
    note(`Restored ${counted(restored.tables.length, 'table')} of ${restored.made.toISOString()}.`);
    if (displaced) note(`What they replace is set aside as number ${displaced}.`);
  });
}

export function define(command: Command): void {
  command.description("Looks after the app's database.");
  command
    .command('init')
    .description('create it if need be, and set aside the tables that deepdive made in it')
    .action(() => withDatabase('changes', ({ db }) => startAfresh(db, note)));
  command
    .command('restore')
    .description('bring back what `db init` or `redo init/app` set aside')
    .argument('[number]', 'which (default: the latest)', parseNumber)
    .option('--list', 'list what can be restored')
    .action(restore);
  command
    .command('discard')
    .description('delete for good what was set aside')
    .argument('<number>', 'from `db restore --list`', parseNumber)
    .action((id: number) => withDatabase('changes', ({ db }) => dropAside(db, id)));
  command
    .command('unload <query> <format> <sinks...>')
    .description("write a query's rows to files, which share them")
    .action(async (sql: string, format: string, sinks: string[]) => {
      const [query, options] = [singleQuery(sql), parseResultOptions([`format=${format}`])];
      const url = await commandDatabaseUrl(findAppFolder());
      await withConnection(url, (db) => unloadQuery(db, query, sinks, options));
    });
  command
    .command('is_ready')
    .description('exit with 0 if it can be reached; the embedded one is started')
    .action(async () => withConnection(await commandDatabaseUrl(findAppFolder()), async () => {}));
  command
    .command('stop')
    .description('stop the embedded server; the next command that needs it starts it again')
    .option('--force', 'even during a run')
    .action(stop);
}
