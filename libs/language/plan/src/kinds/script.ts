import type { AppDescription, ScriptStep } from '../app-description.js';
import { digest } from '../digest.js';
import { fileParts } from '../fingerprint.js';
import { extractorTask, INIT_TASK } from '../names.js';
import { extractorsInto, sourceDraft } from '../relations.js';
import type { Draft, Table, TaskBase, TaskKind } from '../task-kind.js';

/** Runs programs for their side effects. What they load counts as its output. */
export interface ScriptTask extends TaskBase {
  readonly kind: 'script';
  readonly steps: readonly ScriptStep[];
  /** The relation that it is expected to load, which is made ready first. */
  readonly table?: Table;
}

function initTasks({ init }: AppDescription): Draft<ScriptTask>[] {
  if (!init) return [];
  const [definition, steps] = [fileParts(init.files), init.steps];
  return [{ kind: 'script', name: INIT_TASK, definition, reads: [], writes: [], uses: [], steps }];
}

/** The older extractors of `deepdive.conf`. Their effects are unknown, so each runs as a script. */
function extractorTasks(app: AppDescription): Draft<ScriptTask>[] {
  return app.extractors.map(({ name, command, files, inputs, output, dependencies }) => {
    const reads = inputs.filter((relation) => relation !== output);
    const before = reads.flatMap((relation) => extractorsInto(app, relation));
    return {
      kind: 'script',
      name: extractorTask(name),
      definition: { settings: digest(command), ...fileParts(files) },
      reads,
      writes: [],
      uses: [...new Set([...dependencies.map(extractorTask), ...before])],
      steps: [{ command }],
    };
  });
}

/** The scripts that come before any relation. */
export const setupTasks = (app: AppDescription): Draft<ScriptTask>[] => [
  ...initTasks(app),
  ...extractorTasks(app),
];

export const script: TaskKind<ScriptTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'input',
  appFiles: () => 'private-copy',
  fill(app, relation) {
    const input = app.inputs.get(relation.name);
    if (input?.kind !== 'script') return undefined;
    return { ...sourceDraft(app, relation), kind: 'script', steps: [{ file: input.path }] };
  },
  isRefreshed: ({ table }) => table !== undefined,
  programs: ({ steps }) => steps.map((step) => ('file' in step ? step.file : step.command)),
};
