// Probabilities wait in the temporary table `dd_marginals` until they are published.
import type { Connection } from '#base/database';
import { copyNumbers } from './copy-numbers.js';

/** Variable v has the probabilities from `offsets[v]` up to `offsets[v + 1]`. */
export interface Marginals {
  readonly offsets: Uint32Array;
  readonly probabilities: Float64Array;
  /** For a shard: each variable's position, or -1 if it is another shard's. */
  readonly ids?: Int32Array;
}

const LAYOUT = 'position int, dd_value int, expectation float8';

function* marginalRows({ offsets, probabilities, ids }: Marginals): Generator<number[]> {
  for (let variable = 0; variable + 1 < offsets.length; variable++) {
    const position = ids ? ids[variable] : variable;
    for (let at = offsets[variable]; position >= 0 && at < offsets[variable + 1]; at++) {
      yield [position, at - offsets[variable], probabilities[at]];
    }
  }
}

/** Fills `dd_marginals`, from a whole graph's, or from one shard's at a time. */
export async function stageMarginals(
  db: Connection,
  marginals: Marginals | AsyncIterable<Marginals>,
): Promise<void> {
  if ('offsets' in marginals)
    return copyNumbers(db, 'dd_marginals', LAYOUT, marginalRows(marginals));
  await db.query(`CREATE TEMP TABLE dd_marginals (${LAYOUT}) ON COMMIT DROP`);
  for await (const shard of marginals) {
    await copyNumbers(db, 'dd_shard', LAYOUT, marginalRows(shard));
    await db.query('INSERT INTO dd_marginals TABLE dd_shard; DROP TABLE dd_shard');
  }
  await db.query('ANALYZE dd_marginals');
}

/**
 * Replaces some of `dd_marginals`. Its positions are those of the table `variables`, and the new
 * marginals' are those of the table `part`.
 */
export async function restageMarginals(
  db: Connection,
  variables: string,
  marginals: Marginals,
  part: string,
): Promise<void> {
  await copyNumbers(db, 'dd_again', LAYOUT, marginalRows(marginals));
  await db.query(`
    UPDATE dd_marginals AS m SET expectation = again.expectation
    FROM dd_again AS again JOIN ${part} AS part USING (position) JOIN ${variables} AS whole USING (dd_id)
    WHERE m.position = whole.position AND m.dd_value = again.dd_value`);
}
