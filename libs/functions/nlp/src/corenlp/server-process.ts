// A detached server process, and the record by which a later command finds it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stateFolder } from './settings.js';

export interface ServerProcess {
  readonly pid: number;
  /**
   * A random word among its arguments, which distinguishes the server from a later process that
   * reuses its id.
   */
  readonly marker: string;
}

export function serverFile(port: number, extension: 'json' | 'log' | 'lock'): string {
  return join(stateFolder(), `server-${port}.${extension}`);
}

/** Starts a command that outlives this process, and records it. `args` must hold the marker. */
export async function launch(
  port: number,
  command: string,
  args: readonly string[],
  marker: string,
): Promise<ServerProcess> {
  const log = openSync(serverFile(port, 'log'), 'w');
  try {
    // CoreNLP echoes every document to stdout.
    const child = spawn(command, args, {
      cwd: stateFolder(),
      detached: true,
      stdio: ['ignore', 'ignore', log],
    });
    await once(child, 'spawn');
    child.unref();
    const server = { pid: child.pid as number, marker };
    writeFileSync(serverFile(port, 'json'), JSON.stringify(server));
    return server;
  } finally {
    closeSync(log);
  }
}

/** The server that we started on this port, if it still runs. */
export function recordedServer(port: number): ServerProcess | undefined {
  try {
    const server = JSON.parse(readFileSync(serverFile(port, 'json'), 'utf8')) as ServerProcess;
    return isAlive(server) ? server : undefined;
  } catch {
    return undefined;
  }
}

export function isAlive({ pid, marker }: ServerProcess): boolean {
  return marker.length > 0 && commandLine(pid).includes(marker);
}

function commandLine(pid: number): string {
  if (!existsSync('/proc/self/cmdline')) {
    return spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { encoding: 'utf8' }).stdout;
  }
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
  } catch {
    return '';
  }
}

const EXIT_TIMEOUT = 10_000;

/** Sends SIGTERM, then SIGKILL if the server does not exit in time, and deletes its record. */
export async function terminate(port: number, server: ServerProcess): Promise<void> {
  for (const signal of ['SIGTERM', 'SIGKILL']) {
    if (isAlive(server)) process.kill(server.pid, signal);
    const deadline = Date.now() + EXIT_TIMEOUT;
    while (isAlive(server) && Date.now() < deadline) await sleep(20);
  }
  rmSync(serverFile(port, 'json'), { force: true });
}
