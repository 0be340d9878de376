import { columnList, type Connection } from '#database';
import { groundedTable, inferenceTable } from '#ddlog';
import { replaceRows } from '#incremental';
import { LABEL_COLUMNS, type InferTask } from '#plan';
import type { Marginals } from '#sampler';
import { quoteName } from '#sql';
import { copyNumbers } from './copy-numbers.js';

function* marginalRows({ offsets, probabilities }: Marginals): Generator<number[]> {
  for (let variable = 0; variable + 1 < offsets.length; variable++) {
    for (let at = offsets[variable]; at < offsets[variable + 1]; at++) {
      yield [variable, at - offsets[variable], probabilities[at]];
    }
  }
}

/** Publishes `R_inference` for each variable relation R, most probable first. */
export async function writeMarginals(
  db: Connection,
  task: InferTask,
  marginals: Marginals,
): Promise<void> {
  const layout = 'dd_id bigint, dd_value int, expectation float8';
  await copyNumbers(db, 'dd_marginals', layout, marginalRows(marginals));
  for (const relation of task.model.relations) {
    const known = [...relation.columns, { name: 'dd_id', type: 'bigint' }, ...LABEL_COLUMNS];
    const columns = [...known, { name: 'expectation', type: 'double precision' }];
    await replaceRows(db, { name: inferenceTable(relation.name), columns }, task.name, (table) =>
      db.query(`
        INSERT INTO ${table}
        SELECT ${columnList(known, 'v')}, m.expectation
        FROM ${quoteName(groundedTable(relation.name))} AS v
        JOIN dd_marginals AS m ON m.dd_id = v.dd_id AND m.dd_value = v.dd_value
        ORDER BY m.expectation DESC, m.dd_id, m.dd_value`),
    );
  }
}
