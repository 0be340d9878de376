import { Controller } from '@nestjs/common';
import { didYouMean } from '#base/diagnostics';
import { Apps } from '#engine/catalog';
import type { Input, Output } from '#http/api';
import { foldName, inferenceTable, type Program } from '#language/ddlog';
import { calibrationTable, mapTable } from '#language/plan';
import { readPlots } from '#store/grounding';
import { countRowsOfAll, tableStatus } from '#store/incremental';
import { findVariable } from './find-relation.js';
import { Checked, Handles } from './handles.js';
import { OpenApps } from './open-apps.js';
import { readPage } from './read-page.js';
import { found } from './http-error.js';
import { showApp } from './show.js';

/** A relation, or a table of results for a variable relation. */
function tableNamed({ relations }: Program, name: string): string {
  const names = relations.flatMap(({ name, variable }) =>
    variable ? [name, inferenceTable(name), mapTable(name), calibrationTable(name)] : name,
  );
  return found(
    names.find((known) => known === foldName(name)),
    `relation ${name}`,
    didYouMean(name, names),
  );
}

/** What the apps are, and what they hold. */
@Controller()
export class AppsController {
  constructor(
    private readonly apps: Apps,
    private readonly open: OpenApps,
  ) {}

  @Handles('listApps')
  async list(): Promise<Output<'listApps'>> {
    return (await this.apps.list()).map(showApp);
  }

  @Handles('listRelations')
  relations(@Checked() { app }: Input<'listRelations'>): Promise<Output<'listRelations'>> {
    return this.open.use(app, async (db, { program }) => {
      const rows = await countRowsOfAll(
        db,
        program.relations.map(({ name }) => name),
      );
      return program.relations.map(({ name, variable }) => ({
        name,
        variable: variable !== undefined,
        rows: rows.get(name) ?? null,
      }));
    });
  }

  @Handles('getRows')
  rows(@Checked() { app, relation, ...paging }: Input<'getRows'>): Promise<Output<'getRows'>> {
    return this.open.use(app, async (db, { program }) => {
      const table = tableNamed(program, relation);
      // Physical order is stable from page to page until a run changes the table. A view has none,
      // so it is sorted by text.
      const order = (await tableStatus(db, table))?.kind === 'r' ? 'ctid' : 'ROW(r.*)::text';
      return readPage(db, table, `ORDER BY ${order}`, paging);
    });
  }

  @Handles('getFacts')
  facts(
    @Checked() { app, relation, above, ...paging }: Input<'getFacts'>,
  ): Promise<Output<'getFacts'>> {
    return this.open.use(app, (db, { program }) => {
      const table = inferenceTable(findVariable(program, relation).name);
      return readPage(
        db,
        table,
        `WHERE expectation >= ${above} ORDER BY expectation DESC, ctid`,
        paging,
      );
    });
  }

  @Handles('listPlots')
  plots(@Checked() { app }: Input<'listPlots'>): Promise<Output<'listPlots'>> {
    return this.open.use(app, async (db) =>
      (await readPlots(db)).map(({ relation, png }) => ({ relation, png: png.toString('base64') })),
    );
  }
}
