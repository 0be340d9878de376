import type { Command } from 'commander';
import { relationTask } from '#language/plan';
import { emptyTable, enclosingTasks, pin } from '#store/incremental';
import { defineLoadArguments, loadRelation } from '../load-relation.js';
import { withDatabase } from '../session.js';

export function define(command: Command): void {
  defineLoadArguments(command)
    .description(
      "Replaces a relation's rows, and pins it: they stand until `deepdive mark todo` or `redo`.",
    )
    .action((relation: string, sources: string[]) =>
      withDatabase('changes', (session) =>
        loadRelation(session, relation, sources, command.opts(), async (table) => {
          await emptyTable(session.db, table);
          // What a script loads is its output, and must not outlast it.
          if (enclosingTasks().length === 0) await pin(session.db, relationTask(table.name));
        }),
      ),
    );
}
