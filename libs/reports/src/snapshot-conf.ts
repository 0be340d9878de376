import { UserError } from '#diagnostics';
import type { ProcessContext } from '#udf';
import type { Parameters } from './report.js';
import { readByBash } from './scripts/read-by-bash.js';

/** A template, and what to make it with. */
export interface Request {
  readonly template: string;
  readonly parameters: Parameters;
  readonly section?: string;
  /** The variables that its configuration exported. */
  readonly exported?: Parameters;
}

const VOCABULARY = `
  dd_inherited=" $(compgen -e | tr '\\n' ' ')";
  section() { dd_say section "$*"; };
  report-task() { dd_say task "$BASH_LINENO"; };
  report() {
    local dd_name;
    for dd_name in $(compgen -e); do
      [[ $dd_inherited == *" $dd_name "* ]] || dd_say export "$dd_name" "\${!dd_name}";
    done;
    dd_say report "$BASH_LINENO" "$@";
  }`;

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
): Promise<Request[]> {
  const requests: Request[] = [];
  let section: string | undefined;
  let exported: Record<string, string> = {};
  for (const [verb, first, second, ...rest] of await readByBash(file, VOCABULARY, context)) {
    const place = `${file.name}:${first}: `;
    if (verb === 'section') section = first;
    else if (verb === 'export') exported[first] = second;
    else if (verb === 'task') {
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
