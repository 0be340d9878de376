import fc from 'fast-check';
import { select } from '#base/database';
import { compileProgram } from '#language/ddlog';
import { planTasks } from '#language/plan';
import { commitChanges, createTable, deriveRows, prepareState } from '#store/incremental';
import { withTestDatabase } from './support/database.js';
import { randomEdit } from './support/random-edits.js';
import { ARITY, RandomRule, SCHEMA } from './support/random-rule.js';

function tasksOf(text) {
  const { program, diagnostics } = compileProgram({ name: 'app.ddlog', text });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const none = new Map();
  return planTasks({ program, settings: { inputs: none }, inputs: none, extractors: [] });
}

async function bagOf(db, query) {
  const rows = await select(db, `SELECT ROW(r.*)::text AS row FROM (${query}) AS r ORDER BY 1`);
  return rows.map(({ row }) => row);
}

/** Brings the relation up to date, checks it against its rules, and says how it was done. */
async function update(db, task) {
  const target = { name: task.relation, columns: task.columns };
  const written = await commitChanges(db, task, (changes) => deriveRows(db, target, task, changes));
  const whole = task.rules.map(({ sql }) => `(${sql})`).join(' UNION ALL ');
  const types = task.columns.map(({ name, type }) => `${name}::${type}`);
  const anew = await bagOf(db, `SELECT ${types} FROM (${whole}) AS whole`);
  expect(await bagOf(db, `TABLE ${task.relation}`)).toEqual(anew);
  return written;
}

async function createSources(db, tasks) {
  await prepareState(db);
  await db.query('SET synchronous_commit = off');
  for (const { table } of tasks) if (table) await createTable(db, table);
}

test('a random rule that is patched after random edits has the rows that it would be given anew', () =>
  withTestDatabase(async (db) => {
    await createSources(db, tasksOf(SCHEMA));
    let changed = 0;
    const property = fc.asyncProperty(fc.gen(), fc.context(), async (draw, context) => {
      const random = new RandomRule(draw);
      const { text } = random.rule();
      const task = tasksOf(`${SCHEMA} q(i int, j bigint). ${text}`).find(({ rules }) => rules);
      context.log(`${text}\n${JSON.stringify(random.tables)}`);
      for (const [name, rows] of Object.entries(random.tables)) {
        const values = rows.map((row) => `(${row.map(String)})`);
        await db.query(`DELETE FROM ${name}; INSERT INTO ${name} VALUES ${values}`);
      }
      await update(db, task);
      for (let round = 0; round < 3; round++) {
        const edits = random.times(1, 4, () => randomEdit(random, random.pick(Object.keys(ARITY))));
        context.log(edits.join(';\n'));
        await db.query(edits.join(';'));
        const { how, added, removed } = await update(db, task);
        const keyless = /^q\((-?\d|\(|if)/.test(text) && /\*\s+(\| 2 )?:-|COUNT|SUM|MIN/.test(text);
        const exempt = /\| 2|\)\) \*/.test(text) || keyless || /TRUNCATE/.test(edits.join());
        if (!exempt) expect(how).toBe('patched');
        if (how === 'patched' && added + removed > 0) changed++;
      }
    });
    await fc.assert(property, {
      seed: 4,
      numRuns: 120,
      endOnFailure: true,
    });
    expect(changed).toBeGreaterThan(50);
  }));

const SOURCES = `
  doc(id int, body json, words text[], score float). tag(id int, name text). ban(name text).`;
const ROWS = `
  INSERT INTO doc VALUES (1, '{"a": 1}', '{x,"y z"}', 0.1), (2, '[ ]', '{x}', 0.2), (2, '[ ]', '{x}', 0.2);
  INSERT INTO tag VALUES (1, 'red'), (2, 'Red'), (2, 'blue'); INSERT INTO ban VALUES ('blue')`;
const EDITS = [
  `INSERT INTO doc VALUES (3, '"\\\\"', '{NULL,""}', 'NaN'); INSERT INTO tag VALUES (3, 'RED'), (3, NULL)`,
  `DELETE FROM ban; INSERT INTO ban VALUES ('red'); UPDATE doc SET body = '[]' WHERE id = 2`,
  `DELETE FROM doc WHERE id <> 1; DELETE FROM tag WHERE name = 'red'`,
];

test.each([
  ['q(body json, name text).', 'q(b, n) *:- doc(i, b, _, _), tag(i, n).'],
  ['q(body json, n bigint).', 'q(b, COUNT(1)) :- doc(_, b, _, _).'],
  ['q(name text, ids int[]).', 'q(lower(n), ARRAY_AGG(i)) :- tag(i, n).'],
  ['q(id int, word text).', 'q(i, unnest(w)) *:- doc(i, _, w, _).'],
  ['q(id int, name char(6)).', 'q(i, n) :- doc(i, _, _, _), OPTIONAL[tag(i, n)].'],
  ['q(id int).', 'q(i) :- doc(i, _, _, _), !EXISTS[tag(i, n), ban(n)].'],
  ['q(id int).', 'q(i) :- doc(i, _, _, _), EXISTS[tag(i, n), !EXISTS[ban(n)]].'],
  ['q(id int, best float).', 'q(i, MAX(s)) :- doc(i, _, _, s); tag(i, _), doc(_, _, _, s).'],
])('%s %s is patched', (declaration, rule) =>
  withTestDatabase(async (db) => {
    const tasks = tasksOf(`${SOURCES} ${declaration} ${rule}`);
    const task = tasks.find(({ rules }) => rules);
    await createSources(db, tasks);
    await db.query(ROWS);
    await update(db, task);
    for (const edit of EDITS) {
      await db.query(edit);
      expect((await update(db, task)).how).toBe('patched');
    }
  }),
);

test.each([
  ['a large change', 'q(i) :- r(i).', 'INSERT INTO r SELECT generate_series(10, 5000)'],
  ['a limit', 'q(i) | 1 :- r(i).', 'DELETE FROM r WHERE i = 1'],
  ['a clock', 'q(i) :- r(i), [now() IS NOT NULL].', 'DELETE FROM r WHERE i = 1'],
  ['an edit to the result', 'q(i) :- r(i).', 'DELETE FROM q'],
  [
    'an error among old and new rows mixed',
    'q(6 / (i - j)) :- r(i), s(j).',
    'DELETE FROM s; INSERT INTO r VALUES (3)',
  ],
])('after %s, the relation is made anew', (_, rule, edit) =>
  withTestDatabase(async (db) => {
    const tasks = tasksOf(`r(i int). s(j int). q(i int). ${rule}`);
    const task = tasks.find(({ rules }) => rules);
    await createSources(db, tasks);
    await db.query('INSERT INTO r VALUES (1), (2); INSERT INTO s VALUES (3)');
    await update(db, task);
    await db.query(edit);
    expect((await update(db, task)).how).not.toBe('patched');
  }),
);
