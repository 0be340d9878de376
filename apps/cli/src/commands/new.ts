import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { UserError } from '#base/diagnostics';
import { packageFile } from '#base/installation';
import { note } from '#base/terminal';

function createApp(folder: string): void {
  if (existsSync(folder) && readdirSync(folder).some((name) => name !== '.git')) {
    throw new UserError(`${folder} is not empty`, { hint: 'name a new folder' });
  }
  cpSync(packageFile('apps/cli/template'), folder, { recursive: true });
  // This cannot be in the template, because npm leaves .gitignore files out of packages.
  writeFileSync(join(folder, '.gitignore'), 'run/\n');
  note(`Made a small working app in ${folder}. Its README.md says what to try, starting with:`);
  note(`  cd ${/^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", `'\\''`)}'`}`);
  note('  deepdive run');
}

export function define(command: Command): void {
  command
    .description('Makes a small working app to start from.')
    .argument('<folder>')
    .action(createApp);
}
