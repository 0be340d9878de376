import { Controller } from '@nestjs/common';
import type { Connection } from '#base/database';
import type { Input, Output } from '#http/api';
import { digest } from '#language/plan';
import {
  listChanges,
  measureAccuracy,
  measureSupervision,
  strongestFeatures,
} from '#review/evaluation';
import { evaluate, unseenLabels } from '#review/labelling';
import { readState } from '#store/incremental';
import type { PlannedApp } from '#store/project';
import { findVariable } from './find-relation.js';
import { Checked, Handles } from './handles.js';
import { OpenApps } from './open-apps.js';

const CACHED_ANSWERS = 100;

/** How good an app's model is. */
@Controller()
export class QualityController {
  /** Least recently used first. */
  private readonly answers = new Map<string, Promise<unknown>>();

  constructor(private readonly apps: OpenApps) {}

  @Handles('getAccuracy')
  accuracy(
    @Checked() { app, relation, precision }: Input<'getAccuracy'>,
  ): Promise<Output<'getAccuracy'>> {
    return this.apps.use(app, async (db, planned) => {
      const variable = findVariable(planned.program, relation);
      const saved = await unseenLabels(db, planned, variable);
      return {
        ...(await measureAccuracy(db, planned, variable, saved)),
        evaluation: await evaluate(db, planned, variable, { threshold: 0.5, precision }),
      };
    });
  }

  @Handles('getFeatures')
  features(@Checked() request: Input<'getFeatures'>): Promise<Output<'getFeatures'>> {
    return this.cached('features', request, (db, planned) =>
      strongestFeatures(
        db,
        planned,
        findVariable(planned.program, request.relation),
        request.limit,
      ),
    );
  }

  @Handles('getSupervision')
  supervision(@Checked() request: Input<'getSupervision'>): Promise<Output<'getSupervision'>> {
    return this.cached('supervision', request, (db, planned) =>
      measureSupervision(db, planned, findVariable(planned.program, request.relation)),
    );
  }

  @Handles('getChanges')
  changes(
    @Checked() { app, relation, ...request }: Input<'getChanges'>,
  ): Promise<Output<'getChanges'>> {
    return this.apps.use(app, (db, planned) =>
      listChanges(db, planned, findVariable(planned.program, relation), request),
    );
  }

  /**
   * Caches an answer that has to read every factor or vote, until the program or a table changes.
   */
  private cached<T>(
    what: string,
    request: { app: string },
    work: (db: Connection, planned: PlannedApp) => Promise<T>,
  ): Promise<T> {
    return this.apps.use(request.app, async (db, planned, { databaseUrl }) => {
      const { records, tables } = await readState(db, planned.tasks);
      const outputs = planned.tasks.map(({ name }) => records.get(name)?.output);
      const key = digest([what, request, databaseUrl, planned.source.text, outputs, [...tables]]);
      const answer = (this.answers.get(key) as Promise<T> | undefined) ?? work(db, planned);
      this.answers.delete(key);
      this.answers.set(key, answer);
      answer.catch(() => this.answers.delete(key));
      for (const old of [...this.answers.keys()].slice(0, -CACHED_ANSWERS))
        this.answers.delete(old);
      return answer;
    });
  }
}
