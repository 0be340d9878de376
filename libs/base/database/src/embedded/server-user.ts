import { execFile } from 'node:child_process';
import { chown } from 'node:fs/promises';
import { promisify } from 'node:util';
import { UserError } from '#base/diagnostics';
import { homeFolder } from '#base/installation';

const NOBODY = 65534;

// PostgreSQL refuses to run as root.
const serverUser = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

export async function giveToServerUser(path: string): Promise<void> {
  if (serverUser) await chown(path, serverUser.uid, serverUser.gid);
}

export async function runAsServerUser(program: string, args: readonly string[]): Promise<void> {
  try {
    // The user's PG* variables are meant for their own servers.
    const env = { PATH: '/usr/bin:/bin', LC_ALL: 'C' };
    await promisify(execFile)(program, args, { ...serverUser, cwd: '/', env });
  } catch (cause) {
    const { code, stderr, message } = cause as Error & { code?: string; stderr?: string };
    if (code === 'EACCES' && serverUser) {
      throw new UserError(`PostgreSQL cannot run as root, and no other user can reach ${program}`, {
        hint: `set DEEPDIVE_HOME (now ${homeFolder()}) to a folder whose parents all can enter`,
        cause,
      });
    }
    throw new UserError(`the embedded PostgreSQL failed: ${stderr?.trim() || message}`, { cause });
  }
}
