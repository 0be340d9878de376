import { UserError } from '#base/diagnostics';
import { quoteWord, type ProcessContext } from '#functions/udf';
import { printedBy } from './printed-by.js';

/**
 * Mindbender's configuration files are bash scripts. This runs one with the bash `functions`
 * defined. They report to us by calling `dd_say`, and the arguments of each such call are returned.
 */
export async function readByBash(
  file: { readonly name: string; readonly text: string },
  functions: string,
  context: ProcessContext,
): Promise<string[][]> {
  const curly = file.text.split('\n').findIndex((line) => /^[^#"']*[\s=][“‘]/.test(line));
  if (curly >= 0) {
    throw new UserError(`${file.name}:${curly + 1}: these quotes are curly`, {
      hint: 'write plain ones: "',
    });
  }
  // All on the file's first line, so that bash's line numbers are the file's.
  const preamble = [
    'set -e; exec 3>&1 1>&2',
    String.raw`dd_say() { printf '%s\0' $# "$@" >&3; }`,
    functions.replace(/\s*\n\s*/g, ' '),
  ].join('; ');
  // The final `true` stops a last line such as `[[ -e x ]] && report y` from failing the script.
  const script = `${preamble}; ${file.text.replaceAll('\u00a0', ' ')}\n\ntrue`;
  const command = `bash -c "$DD_SCRIPT" ${quoteWord(file.name)}`;
  const env = { ...context.env, DD_SCRIPT: script };
  const words = (await printedBy({ name: file.name, command }, { ...context, env })).split('\0');
  const calls = [];
  for (let at = 0; at < words.length - 1; at += Number(words[at]) + 1) {
    calls.push(words.slice(at + 1, at + 1 + Number(words[at])));
  }
  return calls;
}
