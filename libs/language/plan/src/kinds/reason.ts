import type {
  Annotation,
  FunctionDeclaration,
  Program,
  ReasonerCall,
  Relation,
} from '#language/ddlog';
import type { AppDescription } from '../app-description.js';
import { digest } from '../digest.js';
import { fileParts } from '../fingerprint.js';
import { outputColumns } from '../relations.js';
import type { Draft, Table, TaskBase, TaskKind } from '../task-kind.js';

/** One call of a function that takes whole relations, such as a Markov logic program. */
export interface ReasonTask extends TaskBase {
  readonly kind: 'reason';
  readonly function: string;
  /** The name of its runtime. */
  readonly reasoner: string;
  /** The program, relative to the app. */
  readonly path: string;
  readonly output: Table;
  readonly options: Annotation['args'];
  readonly seed: number;
}

const callsOf = ({ relations }: Program, name: string): Relation['calls'] =>
  relations.flatMap(({ calls }) => calls).filter((call) => call.function === name);

export function reasonTask(
  app: AppDescription,
  relation: Relation,
  declaration: FunctionDeclaration,
  { input }: ReasonerCall,
): Draft<ReasonTask> {
  const { name, runtime, implementation, annotations } = declaration;
  const calls = callsOf(app.program, name);
  const options = annotations.find((annotation) => annotation.name === 'options')?.args ?? {};
  const step = {
    reasoner: runtime,
    path: implementation.command,
    output: { name: relation.name, columns: outputColumns(declaration, relation) },
    options,
    seed: app.settings.inference.seed,
  };
  return {
    kind: 'reason',
    name: `reason/${name}${calls.length > 1 ? `/${digest([relation.name, input.reads]).slice(0, 6)}` : ''}`,
    definition: { declaration: digest(step), ...fileParts(app.udfFiles.get(name)) },
    reads: input.reads,
    writes: [],
    uses: [],
    function: name,
    ...step,
  };
}

export const reason: TaskKind<ReasonTask, 'inference-worker'> = {
  runsOn: 'inference-worker',
  makes: 'result',
  appFiles: () => 'code',
  programs: ({ path }) => [path],
  statements: (task, program) => [
    program.functions.find(({ name }) => name === task.function)!.range,
    ...callsOf(program, task.function).map(({ input }) => input.range),
  ],
};
