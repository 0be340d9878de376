import { pipeline } from 'node:stream/promises';
import { Controller, Res, type OnModuleDestroy } from '@nestjs/common';
import type { Response } from 'express';
import type { Input, Output } from '#http/api';
import { explain } from '#review/explanation';
import { exportRows, listRelations, prepareSearch, search, seeksWords } from '#review/search';
import { findRelation, findVariable } from './find-relation.js';
import { Checked, Handles } from './handles.js';
import { OpenApps } from './open-apps.js';
import { found } from './http-error.js';
import { SearchIndexer } from './search-indexer.js';

const MEDIA_TYPES = {
  csv: 'text/csv',
  tsv: 'text/tab-separated-values',
  json: 'application/jsonl',
};

/** Finding facts, and why they are believed. */
@Controller()
export class SearchController implements OnModuleDestroy {
  private readonly indexer = new SearchIndexer();

  constructor(private readonly apps: OpenApps) {}

  @Handles('listSearchable')
  list(@Checked() { app }: Input<'listSearchable'>): Promise<Output<'listSearchable'>> {
    return this.apps.use(app, (db, { program }) => listRelations(db, program));
  }

  @Handles('search')
  search(@Checked() { app, relation, ...request }: Input<'search'>): Promise<Output<'search'>> {
    return this.apps.use(app, async (db, planned, { databaseUrl }) => {
      const searched = findRelation(planned.program, relation);
      await prepareSearch(db);
      const ready = await this.indexer.prepare(db, databaseUrl, planned, seeksWords(request.q));
      return ready ? search(db, planned, searched, request) : { indexing: true };
    });
  }

  @Handles('exportSearch')
  export(
    @Checked() { app, relation, ...request }: Input<'exportSearch'>,
    @Res() response: Response,
  ): Promise<void> {
    return this.apps.use(app, async (db, planned) => {
      const searched = findRelation(planned.program, relation);
      await prepareSearch(db);
      await exportRows(db, planned, searched, request, (bytes) => {
        response.setHeader('content-type', `${MEDIA_TYPES[request.format]}; charset=utf-8`);
        // A failure breaks the response off, so that half a file does not pass for all of it.
        return pipeline(bytes, response);
      });
    });
  }

  @Handles('explainFact')
  explain(@Checked() { app, relation, key }: Input<'explainFact'>): Promise<Output<'explainFact'>> {
    return this.apps.use(app, async (db, planned, { databaseUrl }) => {
      const variable = findVariable(planned.program, relation);
      await this.indexer.prepare(db, databaseUrl, planned, false);
      const hint = 'a later run may have removed it';
      return found(
        await explain(db, planned, variable, key),
        `such fact of ${variable.name}`,
        hint,
      );
    });
  }

  onModuleDestroy(): Promise<void> {
    return this.indexer.close();
  }
}
