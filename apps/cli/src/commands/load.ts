import type { Command } from 'commander';
import { defineLoadArguments, loadRelation } from '../load-relation.js';
import { withDatabase } from '../session.js';

export function define(command: Command): void {
  defineLoadArguments(command)
    .description('Adds rows to a relation, all or none. Runs keep them.')
    .action((relation: string, sources: string[]) =>
      withDatabase('reads', (session) => loadRelation(session, relation, sources, command.opts())),
    );
}
