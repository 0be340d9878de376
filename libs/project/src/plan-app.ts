import { renderDiagnostic } from '#diagnostics';
import { planTasks, relationTask, type Fingerprint, type Input, type Task } from '#plan';
import { udfFiles } from '#udf';
import { compileApp, type CompiledApp } from './compile-app.js';
import { FileDigests } from './file-digests.js';
import { findInitSteps, findInputs } from './inputs.js';
import { readSettings } from './settings.js';

export interface PlannedApp extends CompiledApp {
  readonly tasks: readonly Task[];
  /** By function: the report that a file which implements it is missing. */
  readonly missingUdfs: ReadonlyMap<string, (severity: 'error' | 'warning') => string>;
}

function filesOfScript(path: string, folder: string): string[] {
  const quoted = `'${path.replaceAll("'", `'\\''`)}'`;
  return [...new Set([path, ...udfFiles(quoted, folder).files])];
}

async function describeInputs(
  { folder, program }: CompiledApp,
  digests: FileDigests,
  warnings: string[],
): Promise<Map<string, Input>> {
  const inputs = new Map<string, Input>();
  for (const { name, rules, calls } of program.relations) {
    const [input, ...others] = rules.length + calls.length > 0 ? [] : findInputs(folder, name);
    if (!input) continue;
    const paths = input.path.endsWith('.sh') ? filesOfScript(input.path, folder) : [input.path];
    inputs.set(name, { ...input, files: await digests.of(paths) });
    if (input.kind === 'rows' && others.length > 0) {
      const unread = others.map(({ path }) => path).join(', ');
      warnings.push(`warning: ${relationTask(name)} reads ${input.path}, and not ${unread}`);
    }
  }
  return inputs;
}

/** Reads an app's folder, and turns what it finds into tasks. */
export async function planApp(folder: string): Promise<PlannedApp> {
  const app = compileApp(folder);
  const { program, source } = app;
  const { settings, warnings: notes } = await readSettings(folder);
  const warnings = [...app.warnings, ...notes.map((note) => `warning: ${note}`)];
  const digests = new FileDigests(folder);

  const files = new Map<string, Fingerprint>();
  const missingUdfs = new Map<string, (severity: 'error' | 'warning') => string>();
  for (const { name, implementation } of program.functions) {
    const { files: paths, missing } = udfFiles(implementation.command, folder);
    files.set(name, await digests.of(paths));
    if (missing.length === 0) continue;
    const problem = {
      code: 'missing-udf',
      message: `${missing.join(' and ')}, which implements ${name}, does not exist`,
      range: implementation.range,
      hint: "paths start from the app's folder",
    };
    missingUdfs.set(name, (severity) => renderDiagnostic({ ...problem, severity }, source));
  }

  const steps = findInitSteps(folder);
  const init = steps[0] && {
    steps: steps.map(({ step }) => step),
    files: await digests.of(steps.flatMap(({ path }) => filesOfScript(path, folder))),
  };
  const inputs = await describeInputs(app, digests, warnings);
  digests.save();
  const tasks = planTasks({ program, settings, init, inputs, udfFiles: files });
  return { ...app, warnings, tasks, missingUdfs };
}
