import { existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';

/** Moves a finished folder into place. If another process got there first, keeps that one's. */
export async function publishFolder(draft: string, target: string): Promise<void> {
  try {
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    if (!existsSync(target)) throw error;
  }
}
