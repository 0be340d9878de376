import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { UserError } from '#base/diagnostics';
import { packageFile } from '#base/installation';
import { findAppFolder, requireAppFolder } from '#store/project';

function whereis(words: string[]): void {
  const scope = words.length > 1 && ['app', 'installed'].includes(words[0]) ? words[0] : undefined;
  const app = scope === 'app' ? requireAppFolder() : scope ? undefined : findAppFolder();
  const folders = [app, scope !== 'app' && packageFile('.')].filter(
    (folder) => typeof folder === 'string',
  );
  for (const file of words.slice(scope ? 1 : 0)) {
    const path = folders.map((folder) => join(folder, file)).find(existsSync);
    if (!path) throw new UserError(`there is no ${file} in ${folders.join(' or ')}`);
    console.log(path);
  }
}

export function define(command: Command): void {
  command
    .description('Prints the full paths of files in the app, or else in this installation.')
    .usage('[app|installed] FILE...')
    .argument('<files...>')
    .action(whereis);
}
