import { existsSync } from 'node:fs';
import { cp, mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import type { ProcessContext, Script } from '#functions/udf';
import { isReportProgram, REPORTS_FOLDER } from '#store/project';
import type { Content, Parameters } from '../report.js';
import { printedBy } from './printed-by.js';
import { readByBash } from './read-by-bash.js';
import { readOutput } from './read-output.js';
import { withScratch } from './scratch-folder.js';

const BASH_FUNCTIONS = `
  required() { local n=\${1%%:*}; dd_say required "$n" "\${!n}" "$2"; };
  optional() { local n=\${1%%:*}; [[ -n \${!n+set} ]] || eval "$n=\\"\${2//\\"/\\\\\\"}\\""; dd_say optional "$n" "\${!n}"; }`;

const ONE_QUERY = `EXPAND_PARAMETERS=true compile-xdocs data.sql.in &&
  run-sql "$(cat data.sql)" format=csv header=1 >data.csv && json-for data.csv >data.json`;

/** The given parameters, and the defaults in each `report.params` on the way down to a template. */
async function bind(path: string, given: Parameters, context: ProcessContext): Promise<Parameters> {
  const bound = { ...given };
  const parts = path.split('/');
  for (let depth = 2; depth <= parts.length; depth++) {
    const name = [...parts.slice(0, depth), 'report.params'].join('/');
    const text = readText(join(context.folder, name));
    if (!text) continue;
    const withParameters = { ...context, env: { ...context.env, ...bound } };
    for (const [kind, key, value, about] of await readByBash(
      { name, text },
      BASH_FUNCTIONS,
      withParameters,
    )) {
      if (kind === 'required' && !value) {
        throw new UserError(`${path} needs the parameter ${key}${about && ` (${about})`}`, {
          hint: `add ${key}=VALUE to its line in snapshot-default.conf`,
        });
      }
      bound[key] = value;
    }
  }
  return bound;
}

/**
 * Copies a template's folder, because its scripts write files beside themselves. Returns the names
 * in it.
 */
async function copyTemplate(from: string, to: string): Promise<string[]> {
  await mkdir(to);
  // Skips broken symbolic links: Mindbender's editor left some that point into its own
  // installation.
  const names = (await readdir(from)).filter((name) => existsSync(join(from, name)));
  for (const name of names) {
    const [source, copy] = [join(from, name), join(to, name)];
    if (/\.(?:in|sh)$/.test(name)) await writeFile(copy, readText(source)!, { mode: 0o755 });
    else if (name !== 'README.md') await cp(source, copy, { recursive: true, dereference: true });
  }
  return names.sort();
}

function scriptOf(app: string, path: string, names: readonly string[]): Script {
  const program = names.find((name) => name.startsWith('report.') && isReportProgram(name));
  if (program) {
    // A program in `reports/` that is not a shell script runs from where it is, so that it can
    // import the app's other files.
    const inPlace = path.startsWith(`${REPORTS_FOLDER}/`) && !program.endsWith('.sh');
    return { name: `${path}/${program}`, file: inPlace ? join(app, path, program) : program };
  }
  const steps = [
    ...(names.includes('data.sql.in') ? [ONE_QUERY] : []),
    ...(names.includes('README.md.in') ? ['compile-xdocs $(ls *.in | grep -vx data.sql.in)'] : []),
  ];
  return { name: path, command: steps.join(' && ') };
}

/**
 * Makes a report from a folder that has a script. `context` is the app's, and `path` is relative to
 * the app.
 */
export async function runTemplate(
  path: string,
  given: Parameters,
  context: ProcessContext,
): Promise<Content> {
  const parameters = await bind(path, given, context);
  return withScratch(context, async (scratch, { env }) => {
    const folder = join(scratch, 'report');
    const names = await copyTemplate(join(context.folder, path), folder);
    const printed = await printedBy(scriptOf(context.folder, path, names), {
      ...context,
      folder,
      env: { ...env, ...parameters, JSON_FILE: join(folder, 'report.json') },
    });
    const title = readText(join(folder, 'report.desc'))?.trim().split('\n')[0];
    return { title, parameters, ...readOutput(folder, printed, path, context.onStderr) };
  });
}
