import type { Command } from 'commander';
import { defineLoadArguments, loadRelation } from '../load-relation.js';
import { withDatabase } from '../session.js';

export function define(command: Command): void {
  defineLoadArguments(command)
    .description(
      "Replaces a relation's rows, and pins it: they stand until `deepdive mark todo` or `redo`.",
    )
    .action((relation: string, sources: string[]) =>
      withDatabase('changes', (session) =>
        loadRelation(session, relation, sources, command.opts(), { replace: true }),
      ),
    );
}
