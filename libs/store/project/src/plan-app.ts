import { renderDiagnostic } from '#base/diagnostics';
import { RUNTIMES } from '#functions/runtimes';
import { quoteWord, udfFiles } from '#functions/udf';
import {
  planTasks,
  relationTask,
  resolveTargets,
  type Extractor,
  type DigestsByPath,
  type Input,
  type Task,
} from '#language/plan';
import type { Bundle } from './bundle.js';
import { compileApp, type CompiledApp } from './compile-app.js';
import { FileDigests } from './file-digests.js';
import { findInitSteps, findInputs, findMisnamedInput } from './inputs.js';
import { reportFiles } from './report-files.js';
import { readSettings, type Configuration } from './settings.js';

export interface PlannedApp
  extends CompiledApp, Pick<Configuration, 'pipelines' | 'defaultPipeline'> {
  readonly tasks: readonly Task[];
  /** By function: renders the message that a file which implements it is missing. */
  readonly missingUdfs: ReadonlyMap<string, (severity: 'error' | 'warning') => string>;
}

function filesOfScript(path: string, folder: string): string[] {
  return [...new Set([path, ...udfFiles(quoteWord(path), folder).files])];
}

async function describeInputs(
  { folder, program }: CompiledApp,
  digests: FileDigests,
  warnings: string[],
): Promise<Map<string, Input>> {
  const inputs = new Map<string, Input>();
  for (const { name, rules, calls, annotations } of program.relations) {
    const [input, ...others] = rules.length + calls.length > 0 ? [] : findInputs(folder, name);
    if (!input) continue;
    if (annotations.some(({ name }) => name === 'labels')) {
      warnings.push(
        `warning: \`@labels\` fills ${name}, so ${input.path} is not read; see \`deepdive labels import\``,
      );
      continue;
    }
    const paths = input.path.endsWith('.sh') ? filesOfScript(input.path, folder) : [input.path];
    inputs.set(name, { ...input, files: await digests.of(paths) });
    if (input.kind === 'rows' && others.length > 0) {
      const unread = others.map(({ path }) => path).join(', ');
      warnings.push(`warning: ${relationTask(name)} reads ${input.path}, and not ${unread}`);
    }
  }
  return inputs;
}

function misnamedInputs({ folder, program }: CompiledApp, tasks: readonly Task[]): string[] {
  const relations = program.relations.map(({ name }) => name);
  return tasks.flatMap((task) => {
    // A task that this one needs, such as an init script, may load a file of any name.
    if (task.kind !== 'load' || task.source || task.needs.length > 0) return [];
    const { name } = task.table;
    const path = findMisnamedInput(folder, name, relations);
    if (!path) return [];
    return `warning: ${path} is not read; to fill ${name}, it must be input/${name}.tsv (or .csv, .tsj, .jsonl)`;
  });
}

/** Reads an app's folder into tasks. If it is a copy of a `bundle`, they can run in any other copy. */
export async function planApp(folder: string, bundle?: Bundle): Promise<PlannedApp> {
  const app = compileApp(folder, bundle ? folder : '.');
  const { program, source } = app;
  const { settings, warnings: notes, ...conf } = await readSettings(app, bundle && '.');
  const warnings = [...app.warnings, ...notes.map((note) => `warning: ${note}`)];
  const digests = new FileDigests(
    folder,
    bundle && new Map(bundle.files.map(({ path, digest }) => [path, digest])),
  );

  const files = new Map<string, DigestsByPath>();
  const missingUdfs = new Map<string, (severity: 'error' | 'warning') => string>();
  for (const { name, runtime, implementation } of program.functions) {
    const { files: paths, missing } = RUNTIMES[runtime].files(implementation.command, folder);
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
  const extractors: Extractor[] = [];
  for (const { programs, ...extractor } of conf.extractors) {
    const paths = programs.flatMap((command) => udfFiles(command, folder).files);
    extractors.push({ ...extractor, files: await digests.of(paths) });
  }
  const reports = await digests.of(reportFiles(folder));
  digests.save();
  const tasks = planTasks({
    program,
    settings,
    init,
    inputs,
    extractors,
    udfFiles: files,
    reportFiles: reports,
  });
  warnings.push(...misnamedInputs(app, tasks));
  const { pipelines, defaultPipeline } = conf;
  return { ...app, warnings, tasks, missingUdfs, pipelines, defaultPipeline };
}

/** The tasks that targets stand for. A pipeline of `deepdive.conf` stands for those that it lists. */
export function tasksNamed({ tasks, pipelines }: PlannedApp, targets: readonly string[]): Task[] {
  return resolveTargets(
    tasks,
    targets.flatMap((target) => pipelines.get(target) ?? target),
  );
}
