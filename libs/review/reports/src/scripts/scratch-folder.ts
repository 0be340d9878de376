import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { builtFile } from '#base/installation';
import { quoteWord, type ProcessContext } from '#functions/udf';

const inNode = (tool: string): string =>
  `exec ${[process.execPath, builtFile('libs/review/reports/src/scripts/tool-main.ts'), tool].map(quoteWord).join(' ')} "$@"`;

const refused = (tool: string, why: string): string =>
  `echo ${quoteWord(`${tool} is not supported: ${why}`)} >&2; exit 1`;

/** The commands that Mindbender gave its reports. */
const TOOLS: Readonly<Record<string, string>> = {
  'run-sql': 'exec deepdive sql eval "$@"',
  'report-log': 'echo "$*" >&2',
  'report-warn': 'echo "warning: $*" >&2',
  'find-deepdive-app': 'echo "$DEEPDIVE_APP"',
  'report-value': inNode('report-values'),
  ...Object.fromEntries(
    [
      'report-values',
      'html-table-for',
      'json-for',
      'json-string',
      'transpose-json',
      'compile-xdocs',
    ].map((tool) => [tool, inNode(tool)]),
  ),
  'eval-coffee-on-deepdive-app-conf': refused(
    'eval-coffee-on-deepdive-app-conf',
    'pass the setting as a parameter',
  ),
};

/** Runs `work` with a temporary folder, and with a context that has those commands on its PATH. */
export async function withScratch<T>(
  context: ProcessContext,
  work: (scratch: string, context: ProcessContext) => Promise<T>,
): Promise<T> {
  const scratch = await mkdtemp(join(tmpdir(), 'deepdive-report-'));
  try {
    const tools = join(scratch, 'tools');
    await mkdir(tools);
    for (const [name, line] of Object.entries(TOOLS)) {
      await writeFile(join(tools, name), `#!/bin/sh\n${line}\n`, { mode: 0o755 });
    }
    const PATH = [tools, context.env.PATH ?? process.env.PATH ?? ''].join(delimiter);
    return await work(scratch, { ...context, env: { ...context.env, PATH } });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
