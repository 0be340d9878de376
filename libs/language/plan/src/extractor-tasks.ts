import type { AppDescription } from './app-description.js';
import { digest } from './digest.js';
import type { Draft, ScriptTask } from './task.js';

export const extractorTask = (name: string): string => `process/${name}`;

/** The tasks of the extractors that add to a relation. */
export function extractorsInto({ extractors }: AppDescription, relation: string): string[] {
  return extractors
    .filter(({ output }) => output === relation)
    .map(({ name }) => extractorTask(name));
}

/** The older extractors of `deepdive.conf`. Their effects are unknown, so each runs as a script. */
export function extractorTasks(app: AppDescription): Draft<ScriptTask>[] {
  return app.extractors.map(({ name, command, files, inputs, output, dependencies }) => {
    const reads = inputs.filter((relation) => relation !== output);
    const before = reads.flatMap((relation) => extractorsInto(app, relation));
    return {
      kind: 'script',
      name: extractorTask(name),
      definition: { 'its settings': digest(command), ...files },
      reads,
      writes: [],
      uses: [...new Set([...dependencies.map(extractorTask), ...before])],
      steps: [{ command }],
    };
  });
}
