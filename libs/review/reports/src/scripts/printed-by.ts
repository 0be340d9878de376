import { UserError } from '#base/diagnostics';
import { runScript, type ProcessContext, type Script } from '#functions/udf';
import { MOST_MEGABYTES } from '../report.js';

/** Higher than the limit on a report, because long tables are truncated after they are printed. */
const MOST_PRINTED_MEGABYTES = 10 * MOST_MEGABYTES;

/** A script's stdout. One that prints without end is stopped before it fills the memory. */
export async function printedBy(script: Script, context: ProcessContext): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of runScript(script, context)) {
    chunks.push(chunk);
    if ((bytes += chunk.length) <= MOST_PRINTED_MEGABYTES * 1e6) continue;
    throw new UserError(`${script.name} printed more than ${MOST_PRINTED_MEGABYTES} MB`, {
      hint: 'show fewer rows, or shorter values',
    });
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
