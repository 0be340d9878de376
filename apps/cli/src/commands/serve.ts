import type { Command } from 'commander';
import { readStandaloneConfig, runStandalone } from '../fleet/run-standalone.js';

export function define(command: Command): void {
  command
    .description('Runs a controller and both workers in one process, on the embedded database.')
    .action(async () => runStandalone(await readStandaloneConfig()));
}
