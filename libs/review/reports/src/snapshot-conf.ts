import { UserError } from '#base/diagnostics';
import type { ProcessContext } from '#functions/udf';
import type { Parameters } from './report.js';
import { readByBash } from './scripts/read-by-bash.js';

/** One report to make: a template and its parameters. */
export interface ReportRequest {
  readonly template: string;
  readonly parameters: Parameters;
  readonly section?: string;
  /** The variables that its configuration exported. */
  readonly exported?: Parameters;
}

const BASH_FUNCTIONS = `
  dd_variables() { local dd_name; for dd_name in $(compgen -e); do dd_say $1 "$dd_name" "\${!dd_name}"; done; };
  section() { dd_say section "$*"; };
  report-task() { dd_say task "$BASH_LINENO"; };
  report() { dd_variables export; dd_say report "$BASH_LINENO" "$@"; };
  dd_variables inherit`;

export function parseParameters(words: readonly string[], place = ''): Parameters {
  return Object.fromEntries(
    words.map((word) => {
      const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(word) ?? [];
      if (name) return [name, value];
      throw new UserError(`${place}expected NAME=VALUE, and found ${word}`, {
        hint: 'put no space around =, and quotes around a value that has spaces',
      });
    }),
  );
}

/** The reports that a `snapshot-*.conf` asks for, in order. */
export async function readSnapshotConf(
  file: { readonly name: string; readonly text: string },
  context: ProcessContext,
): Promise<ReportRequest[]> {
  const requests: ReportRequest[] = [];
  let section: string | undefined;
  const inherited = new Map<string, string>();
  let exported: Record<string, string> = {};
  for (const [verb, first, second, ...rest] of await readByBash(file, BASH_FUNCTIONS, context)) {
    const place = `${file.name}:${first}: `;
    if (verb === 'section') section = first;
    else if (verb === 'inherit') inherited.set(first, second);
    else if (verb === 'export') {
      if (inherited.get(first) !== second) exported[first] = second;
    } else if (verb === 'task') {
      throw new UserError(`${place}\`report-task\` is not supported`, {
        hint: 'make the task a report, and give it its parameters here',
      });
    } else if (!second) throw new UserError(`${place}\`report\` needs the name of a template`);
    else {
      requests.push({
        template: second,
        parameters: parseParameters(rest, place),
        section,
        exported,
      });
      exported = {};
    }
  }
  return requests;
}
