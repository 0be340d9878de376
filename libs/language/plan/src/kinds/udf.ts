import type { Column } from '#base/sql';
import type {
  CallOptions,
  FunctionCall,
  FunctionDeclaration,
  Relation,
  Select,
} from '#language/ddlog';
import type { AppDescription } from '../app-description.js';
import { digest } from '../digest.js';
import { fileParts, forCacheKey } from '../fingerprint.js';
import { outputColumns } from '../relations.js';
import type { Draft, TaskBase, TaskKind } from '../task-kind.js';

/** One call of a function that takes rows. It runs in batches, and its results are cached. */
export interface UdfTask extends TaskBase {
  readonly kind: 'udf';
  readonly function: string;
  readonly runtime: string;
  readonly implementation: FunctionDeclaration['implementation'];
  readonly input: Select;
  readonly outputs: readonly Column[];
  readonly options: CallOptions;
  /** The digest of everything that its results depend on, other than its input rows. */
  readonly code: string;
  /** All the app's calls of the same function: by task, the digest of its rule. */
  readonly siblings: Readonly<Record<string, string>>;
}

export function udfTask(
  app: AppDescription,
  relation: Relation,
  declaration: FunctionDeclaration,
  call: FunctionCall,
): Draft<UdfTask> {
  const { program } = app;
  const { name, runtime, implementation } = declaration;
  const outputs = outputColumns(declaration, relation);
  const calls = program.relations.flatMap((target) =>
    target.calls
      .filter((other): other is FunctionCall => other.function === name)
      .map((other) => [target, other] as const),
  );
  const taskName = (target: Relation, { input }: FunctionCall): string =>
    `udf/${name}${calls.length > 1 ? `/${digest([target.name, input.sql]).slice(0, 6)}` : ''}`;
  // In DeepDive, this was the way to give one process all the rows.
  const options = {
    ...call.options,
    allRows: call.options.allRows || call.options.parallelism === 1,
  };
  // A process shows in `implementation`, by its format. Any other runtime must be named.
  const named = runtime === 'process' ? [] : [runtime];
  const code = {
    declaration: digest([implementation, outputs, options.allRows, options.volatile, ...named]),
    ...fileParts(app.udfFiles.get(name)),
  };
  return {
    kind: 'udf',
    name: taskName(relation, call),
    definition: {
      rule: digest(call.input.sql),
      ...code,
      ...(options.skipBadRows && { skip_bad_rows: String(options.skipBadRows) }),
    },
    reads: call.input.reads,
    writes: [],
    uses: [],
    function: name,
    runtime,
    implementation,
    input: call.input,
    outputs,
    options,
    code: digest(forCacheKey(code)),
    siblings: Object.fromEntries(
      calls.map(([target, other]) => [taskName(target, other), digest(other.input.sql)]),
    ),
  };
}

export const udf: TaskKind<UdfTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'result',
  appFiles: () => 'code',
  queries: ({ input }) => [input],
  programs: ({ implementation }) => [implementation.command],
  statements: (task, { functions }) => [
    functions.find(({ name }) => name === task.function)!.range,
  ],
};
