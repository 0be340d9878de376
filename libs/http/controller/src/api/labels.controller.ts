import { Controller, Header } from '@nestjs/common';
import type { Connection } from '#base/database';
import type { Input, Output } from '#http/api';
import {
  drawSample,
  exportLabels,
  labelItem,
  listSubjects,
  NO_LABEL,
  readItems,
  readLabel,
  readSamples,
  removeSample,
  respellKeys,
  saveLabel,
  textsOf,
  type Key,
  type Label,
  type Sample,
} from '#review/labelling';
import { findVariable } from './find-relation.js';
import { Checked, Handles } from './handles.js';
import { LabelsCopier } from './labels-copier.js';
import { OpenApps } from './open-apps.js';
import { found } from './http-error.js';

const showSample = (sample: Sample): Output<'getSample'> => ({
  ...sample,
  createdAt: sample.createdAt.toISOString(),
});

const findSample = async (db: Connection, id: number): Promise<Output<'getSample'>> =>
  showSample(found((await readSamples(db, id)).at(0), `sample ${id}`));

/** Samples and labels. A sample can still be judged while the app does not compile. */
@Controller()
export class LabelsController {
  constructor(
    private readonly apps: OpenApps,
    private readonly copier: LabelsCopier,
  ) {}

  @Handles('listLabelled')
  async labelled(@Checked() { app }: Input<'listLabelled'>): Promise<Output<'listLabelled'>> {
    const subjects = await this.withDatabase(app, listSubjects);
    return subjects.map((subject) => ({ ...subject, updatedAt: subject.updatedAt.toISOString() }));
  }

  @Handles('listLabellable')
  labellable(@Checked() { app }: Input<'listLabellable'>): Promise<Output<'listLabellable'>> {
    return this.apps.use(app, (_, { program, tasks }) =>
      Promise.resolve(
        program.relations
          .filter(({ variable }) => variable)
          .map((relation) => ({
            name: relation.name,
            columns: relation.columns.map(({ name, type = 'text' }) => ({ name, type })),
            texts: textsOf(program, relation)?.relation.name ?? null,
            readBy: tasks.flatMap((task) =>
              task.kind === 'labels' && task.subject === relation.name ? task.writes : [],
            ),
          })),
      ),
    );
  }

  @Handles('exportLabels')
  @Header('content-type', 'text/plain; charset=utf-8')
  export(@Checked() { app, ...wanted }: Input<'exportLabels'>): Promise<string> {
    return this.withDatabase(app, (db) => exportLabels(db, wanted));
  }

  @Handles('getLabel')
  label(@Checked() { app, relation, key }: Input<'getLabel'>): Promise<Output<'getLabel'>> {
    return this.withFact(app, relation, key);
  }

  @Handles('labelFact')
  labelFact(
    @Checked() { app, relation, key, ...change }: Input<'labelFact'>,
  ): Promise<Output<'labelFact'>> {
    return this.withFact(app, relation, key, change);
  }

  @Handles('listSamples')
  async samples(@Checked() { app }: Input<'listSamples'>): Promise<Output<'listSamples'>> {
    return (await this.withDatabase(app, readSamples)).map(showSample);
  }

  @Handles('drawSample')
  draw(@Checked() { app, relation, ...draw }: Input<'drawSample'>): Promise<Output<'drawSample'>> {
    return this.apps.use(app, async (db, { program }) => {
      const id = await drawSample(db, program, findVariable(program, relation), draw);
      this.copier.copySoon(app);
      return findSample(db, id);
    });
  }

  @Handles('getSample')
  sample(@Checked() { app, id }: Input<'getSample'>): Promise<Output<'getSample'>> {
    return this.withDatabase(app, (db) => findSample(db, id));
  }

  @Handles('removeSample')
  async remove(@Checked() { app, id }: Input<'removeSample'>): Promise<Output<'removeSample'>> {
    found(await this.withDatabase(app, (db) => removeSample(db, id)), `sample ${id}`);
    this.copier.copySoon(app);
    return { ok: true };
  }

  @Handles('listItems')
  items(@Checked() { app, id, ...paging }: Input<'listItems'>): Promise<Output<'listItems'>> {
    return this.withDatabase(app, async (db) => {
      const items = await readItems(db, id, paging);
      if (items.length === 0) await findSample(db, id);
      return items;
    });
  }

  @Handles('labelItem')
  labelItem(
    @Checked() { app, id, key, ...change }: Input<'labelItem'>,
  ): Promise<Output<'labelItem'>> {
    return this.withDatabase(app, async (db) => {
      found(await labelItem(db, id, key, change), `such item in sample ${id}`, 'reload the page');
      this.copier.copySoon(app);
      return { ok: true };
    });
  }

  private async withDatabase<T>(app: string, work: (db: Connection) => Promise<T>): Promise<T> {
    return this.apps.withDatabase(await this.apps.find(app), (db) => work(db));
  }

  /** Saves `change`, if there is one, and returns the fact's label. */
  private withFact(app: string, name: string, given: Key, change?: Partial<Label>): Promise<Label> {
    return this.apps.use(app, async (db, { program }) => {
      const relation = findVariable(program, name);
      const [key] = await respellKeys(db, relation, [given]);
      if (change) {
        await saveLabel(db, relation.name, { ...change, key });
        this.copier.copySoon(app);
      }
      return (await readLabel(db, relation.name, key)) ?? NO_LABEL;
    });
  }
}
