import { chmod, mkdir, mkdtemp, readFile, rm, stat } from 'node:fs/promises';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, UserError } from '#base/diagnostics';
import { homeFolder } from '#base/installation';
import { installBinaries } from './binaries.js';
import { createCluster, dataFolder, OWNER, readPassword } from './cluster.js';
import { giveToServerUser, runAsServerUser } from './server-user.js';

const SOCKET = '.s.PGSQL.5432';
const LONGEST_SOCKET_PATH = 103;
const START_SECONDS = 300;

/** Reads the server's state from its pid file. Undefined if nothing listens on the socket there. */
async function probe(): Promise<{ socketFolder: string; ready: boolean } | undefined> {
  const text = await readFile(join(dataFolder(), 'postmaster.pid'), 'utf8').catch(() => '');
  const [, , , , socketFolder, , , status] = text.split('\n');
  if (!socketFolder) return undefined;
  const answers = await new Promise<boolean>((resolve) => {
    const socket = createConnection(join(socketFolder, SOCKET), () => {
      socket.destroy();
      resolve(true);
    }).on('error', () => resolve(false));
  });
  return answers ? { socketFolder, ready: status?.trim() === 'ready' } : undefined;
}

async function chooseSocketFolder(): Promise<string> {
  const data = dataFolder();
  const fits = Buffer.byteLength(join(data, SOCKET)) <= LONGEST_SOCKET_PATH;
  // The path passes through pg_ctl's shell, a comma-separated setting and a URL, so it must need no
  // quoting.
  if (fits && /^[\w./-]+$/.test(data)) return data;
  const folder = await mkdtemp('/tmp/deepdive-');
  await giveToServerUser(folder);
  return folder;
}

async function prepareHome(): Promise<string> {
  const home = homeFolder();
  try {
    await mkdir(home, { recursive: true });
    if (process.getuid?.() === 0) await chmod(home, (await stat(home)).mode | 0o011);
    return await installBinaries(home);
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    throw new UserError(`cannot set up the embedded database: ${describeError(cause)}`, {
      hint: 'set DEEPDIVE_HOME to a folder that you can write to',
      cause,
    });
  }
}

async function start(): Promise<void> {
  const bin = await prepareHome();
  await createCluster(bin);
  readPassword();
  const log = join(dataFolder(), 'server.log');
  try {
    await runAsServerUser(join(bin, 'pg_ctl'), [
      ...['start', '-D', dataFolder(), '-l', log, '-t', String(START_SECONDS)],
      ...['-o', `-k ${await chooseSocketFolder()}`],
    ]);
  } catch (cause) {
    // Another command may have started it in the same moment.
    for (let tries = 0; tries < 20; tries++, await sleep(100)) if (await probe()) return;
    const lines = (await readFile(log, 'utf8').catch(() => '')).trim().split('\n').slice(-5);
    throw new UserError([describeError(cause), ...lines].join('\n'), {
      hint: `its log is ${log}; or name your own server in db.url`,
      cause,
    });
  }
}

/** The URL of a database on this user's embedded server, which is started if need be. */
export async function embeddedUrl(database: string): Promise<string> {
  const deadline = Date.now() + START_SECONDS * 1000;
  while (Date.now() < deadline) {
    const server = await probe();
    if (server?.ready) {
      const host = encodeURIComponent(server.socketFolder);
      return `postgresql://${OWNER}:${readPassword()}@${host}:5432/${database}`;
    }
    await (server ? sleep(50) : start());
  }
  throw new UserError('the embedded PostgreSQL did not become ready', {
    hint: `see ${join(dataFolder(), 'server.log')}`,
  });
}

export async function isEmbeddedServerRunning(): Promise<boolean> {
  return (await probe()) !== undefined;
}

/** Stops the embedded server, and says whether it was running. */
export async function stopEmbeddedServer(): Promise<boolean> {
  const server = await probe();
  if (!server) return false;
  const bin = await prepareHome();
  await runAsServerUser(join(bin, 'pg_ctl'), ['stop', '-D', dataFolder(), '-m', 'fast']);
  if (server.socketFolder !== dataFolder()) await rm(server.socketFolder, { recursive: true });
  return true;
}
