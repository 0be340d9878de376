import { parseColumns, type Columns, type InputRow, type OutputRow } from './columns.js';
import { registerExtractor } from './launch.js';
import type { Row } from './row-codec.js';

type Rows<Of extends Columns> =
  Iterable<OutputRow<Of>> | AsyncIterable<OutputRow<Of>> | Promise<Iterable<OutputRow<Of>>>;

/** Gives any number of output rows for one input row. */
export type Extractor<In extends Columns, Out extends Columns, Result = Rows<Out>> = (
  row: InputRow<In>,
) => Result;

/**
 * Declares a UDF. As a script's default export, it is run on each row of the script's input.
 * It is still the function that was passed, so a test can import it and call it.
 *
 * ```ts
 * export default extractor(
 *   { input: { docId: 'text', tokens: 'text[]' }, output: { docId: 'text', at: 'int' } },
 *   function* ({ docId, tokens }) {
 *     for (const [at, token] of tokens.entries()) if (token === 'wife') yield { docId, at };
 *   },
 * );
 * ```
 */
export function extractor<
  const In extends Columns,
  const Out extends Columns,
  Result extends Rows<Out>,
>(
  columns: { readonly input: In; readonly output: Out },
  extract: Extractor<In, Out, Result>,
): Extractor<In, Out, Result> {
  const inputs = parseColumns(columns.input, 'input');
  const outputs = parseColumns(columns.output, 'output');
  if (typeof extract !== 'function') {
    throw new TypeError('extractor() takes the columns, then a function');
  }
  registerExtractor(extract, { inputs, outputs, extract: extract as (row: Row) => unknown });
  return extract;
}
