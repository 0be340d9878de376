// An app's loads, UDFs and rules, done once with nothing cached, logged, indexed or queued.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { columnList, copyIn, copyOut, queryColumns, withConnection } from '#base/database';
import { quoteName } from '#base/sql';
import { runUdf } from '#functions/udf';
import { tasksFor } from '#language/plan';
import { loadSource } from '#store/loading';
import { databaseUrl, planApp, tasksNamed } from '#store/project';

/** Seconds to make `target` again, in a schema of its own, in an app that has run. */
export async function timePlainRun(folder, target) {
  const [app, url] = [await planApp(folder), await databaseUrl(folder)];
  const tasks = tasksFor(app.tasks, tasksNamed(app, [target]), new Set());
  const { signal } = new AbortController();
  const context = { folder, env: {}, signal, onStderr() {}, onProgress() {} };
  const connected = (work) =>
    withConnection(url, (db) => db.query('SET search_path = plain').then(() => work(db)));

  const callUdf = ({ name, input, outputs, implementation }, lane, lanes) =>
    connected((db) =>
      connected(async (reader) => {
        const { relation } = tasks.find(({ uses }) => uses.includes(name));
        const inputs = await queryColumns(reader, input.sql);
        const share = `SELECT ${columnList(inputs)} FROM (SELECT *, row_number() OVER () AS n FROM (${input.sql}) AS r) AS r WHERE n % ${lanes} = ${lane}`;
        await reader.query('SET synchronize_seqscans = off');
        const udf = { ...implementation, name, inputs, outputs };
        await copyIn(db, quoteName(relation), runUdf(udf, copyOut(reader, share), context));
      }),
    );

  return connected(async (db) => {
    await db.query('CREATE SCHEMA plain');
    for (const table of tasks.flatMap(({ writes }) => writes.map((name) => quoteName(name)))) {
      await db.query(`CREATE TABLE ${table} (LIKE public.${table})`);
    }
    const start = performance.now();
    for (const task of tasks) {
      const table = task.writes[0] && quoteName(task.writes[0]);
      if (task.kind === 'udf') {
        const lanes = availableParallelism();
        await Promise.all(Array.from({ length: lanes }, (_, lane) => callUdf(task, lane, lanes)));
      } else if (task.kind === 'load' && task.source) {
        const source = {
          name: task.source,
          path: join(folder, task.source),
          settings: task.settings,
        };
        await loadSource(db, table, task.table.columns, source, context);
      }
      await db.query('SET enable_nestloop = off');
      for (const { sql } of task.rules ?? []) await db.query(`INSERT INTO ${table} (${sql})`);
      if (table) await db.query(`SET default_statistics_target = 10; ANALYZE ${table}`);
    }
    const seconds = (performance.now() - start) / 1000;
    const count = async (schema) =>
      (await db.query(`SELECT count(*) FROM ${schema}.${quoteName(target)}`)).rows[0].count;
    if ((await count('plain')) !== (await count('public'))) throw new Error('the runs disagree');
    return seconds;
  });
}
