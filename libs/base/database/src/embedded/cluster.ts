import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { appendFile, chmod, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError } from '#base/diagnostics';
import { homeFolder } from '#base/installation';
import { publishFolder } from './publish-folder.js';
import { giveToServerUser, runAsServerUser } from './server-user.js';

const FORMAT_VERSION = 1;

export const OWNER = 'deepdive';

const SETTINGS = `
listen_addresses = ''
unix_socket_permissions = 0700
max_connections = 300
work_mem = 32MB
temp_buffers = 32MB
wal_level = minimal
max_wal_senders = 0
max_wal_size = 2GB
max_locks_per_transaction = 256
client_connection_check_interval = 1s
# A task that autovacuum is in the way of waits this long before it has it stopped.
deadlock_timeout = 50ms
# Freezing what a long run has just written would slow the runs that follow it.
autovacuum_vacuum_insert_threshold = -1
log_checkpoints = off
log_min_error_statement = panic
# A container's /dev/shm is often too small for a parallel join.
${process.platform === 'linux' ? 'dynamic_shared_memory_type = sysv' : ''}
`;

const clusterFolder = (): string => join(homeFolder(), 'database');

export const dataFolder = (): string => join(clusterFolder(), 'data');

/** The database owner's password. Throws if a newer version of deepdive wrote the data folder. */
export function readPassword(): string {
  const file = join(clusterFolder(), 'cluster.json');
  const { version, password } = JSON.parse(readFileSync(file, 'utf8')) as {
    version: number;
    password: string;
  };
  if (version > FORMAT_VERSION) {
    throw new UserError(`${clusterFolder()} was written by a newer deepdive`, {
      hint: 'upgrade deepdive-ts, or set DEEPDIVE_HOME to another folder',
    });
  }
  return password;
}

/** Makes the data folder, unless it is there. */
export async function createCluster(bin: string): Promise<void> {
  if (existsSync(clusterFolder())) return;
  const draft = await mkdtemp(`${clusterFolder()}.draft-`);
  try {
    await initialise(draft, bin);
    await publishFolder(draft, clusterFolder());
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

async function initialise(folder: string, bin: string): Promise<void> {
  const password = randomBytes(24).toString('hex');
  const data = join(folder, 'data');
  const passwordFile = join(folder, 'password');
  await chmod(folder, 0o711);
  await mkdir(data, { mode: 0o700 });
  await writeFile(passwordFile, password, { mode: 0o600 });
  await Promise.all([data, passwordFile].map(giveToServerUser));
  await runAsServerUser(join(bin, 'initdb'), [
    ...['-D', data, '-U', OWNER, '--pwfile', passwordFile, '--auth=scram-sha-256'],
    ...['-E', 'UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
    // With checksums, the first read of each new page writes the whole page to the write-ahead log.
    '--no-data-checksums',
  ]);
  await rm(passwordFile);
  await appendFile(join(data, 'postgresql.conf'), SETTINGS);
  const description = JSON.stringify({ version: FORMAT_VERSION, password });
  await writeFile(join(folder, 'cluster.json'), description, { mode: 0o600 });
}
