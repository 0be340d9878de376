import type { Relation } from '#language/ddlog';
import type { AppDescription, ReadSettings } from '../app-description.js';
import { sourceDraft } from '../relations.js';
import type { Draft, Table, TaskBase, TaskKind } from '../task-kind.js';

/** Fills a source relation from its input. */
export interface LoadTask extends TaskBase {
  readonly kind: 'load';
  readonly table: Table;
  /** A file, folder or script, relative to the app. Without one, users load the relation. */
  readonly source?: string;
  readonly settings: ReadSettings;
}

/** The task of a relation that no other kind fills. */
export const loadTask = (app: AppDescription, relation: Relation): Draft<LoadTask> => ({
  ...sourceDraft(app, relation),
  kind: 'load',
  source: app.inputs.get(relation.name)?.path,
  settings: app.settings.inputs.get(relation.name) ?? {},
});

const runsScript = ({ source }: LoadTask): boolean => /\.sh$/i.test(source ?? '');

export const load: TaskKind<LoadTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'input',
  appFiles: (task) => (runsScript(task) ? 'all' : 'code'),
  isRefreshed: runsScript,
  programs: ({ source }) => (source ? [source] : []),
};
