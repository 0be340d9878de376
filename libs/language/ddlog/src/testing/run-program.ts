import { quoteName } from '#base/sql';
import { compileQuery, groundedTable, variablesTable } from '../index.js';
import { compiled } from './marked-source.js';

/** Creates each relation's table, and fills it from `data` and from its rules, as a run would. */
export async function buildRelations(client, program, data = {}) {
  for (const { name, columns, declared, variable, rules } of program.relations) {
    const table = quoteName(name);
    const union = rules.map(({ sql }) => `(${sql})`).join(' UNION ALL ');
    if (!declared) {
      await client.query(`CREATE TABLE ${table} AS ${union}`);
      continue;
    }
    const definitions = columns.map((column) => `${quoteName(column.name)} ${column.type}`);
    if (variable) definitions.push('dd_label boolean', 'dd_truthiness float');
    await client.query(`CREATE TABLE ${table} (${definitions.join(', ')})`);
    for (const row of data[name] ?? []) {
      const places = row.map((_, index) => `$${index + 1}`).join(', ');
      await client.query(`INSERT INTO ${table} VALUES (${places})`, row);
    }
    if (union) await client.query(`INSERT INTO ${table} ${union}`);
  }
}

/** Numbers the variables by their keys, and the categories of each relation by their values. */
export async function groundVariables(client, program) {
  for (const { name, variable } of program.relations.filter((each) => each.variable)) {
    const [keys, all] = [variable.keys, [...variable.keys, ...variable.categories]];
    const list = (names) => names.map((each) => quoteName(each)).join(', ');
    const rank = (names) => (names.length ? `dense_rank() OVER (ORDER BY ${list(names)})` : '1');
    await client.query(`
      CREATE TABLE ${quoteName(groundedTable(name))} AS
      SELECT ${list(all)}, ${rank(keys)} AS dd_id, ${rank(variable.categories)} AS dd_value
      FROM ${quoteName(name)} GROUP BY ${list(all)};
      CREATE TABLE ${quoteName(variablesTable(name))} AS
      SELECT DISTINCT ${list([...keys, 'dd_id'])} FROM ${quoteName(groundedTable(name))}`);
  }
}

export async function rowsOf(client, text) {
  return (await client.query({ text, rowMode: 'array' })).rows;
}

/** Rows in an order of their own, to compare as bags. */
export function bag(rows) {
  return rows.map((row) => JSON.stringify(row)).sort();
}

/** Lends the built relations of a program, and drops them afterwards. */
export async function withRelations(client, text, data, work) {
  const program = compiled(text);
  const query = async (queryText) => {
    const { sql, diagnostics } = compileQuery({ name: 'query', text: queryText }, program);
    expect(diagnostics).toEqual([]);
    return client.query({ text: sql, rowMode: 'array' });
  };
  await client.query('BEGIN');
  try {
    await buildRelations(client, program, data);
    return await work({ program, query });
  } finally {
    await client.query('ROLLBACK');
  }
}
