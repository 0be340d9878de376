import type { Command } from 'commander';

export function define(command: Command): void {
  command
    .description('Prints the version.')
    .action(() => console.log(`deepdive-ts ${command.parent?.version()}`));
}
