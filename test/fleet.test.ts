import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { withConnection } from '#base/database';
import { packageFile } from '#base/installation';
import { LABEL_ROUTES, ROUTES } from '#http/api';
import { Client } from '#http/client';
import { isAlive, TestApp, until } from './support/app.js';
import { TestFleet } from './support/fleet.js';
import { freePort } from './support/free-port.js';
import { describeWithCommand } from './support/prerequisites.js';

const pipeline = (script, annotation = '') => ({
  'app.ddlog': `source(n int). result(n int). ${annotation}
    function f over (n int) returns (n int) implementation "udf/f.sh" handles tsj lines.
    result += f(n) :- source(n).`,
  'input/source.tsv': '1\n2\n',
  'udf/f.sh': script,
});

describeWithCommand('redis-server')('a fleet', () => {
  const fleet = new TestFleet();
  /** A place that UDFs can leave word in. The fleet itself shares no folder. */
  const board = new TestApp();
  beforeAll(() =>
    fleet.open({ inferenceWorkers: 2, env: { BOARD: board.folder, DEEPDIVE_MAX_CODE_MB: '1' } }),
  );
  afterAll(() => fleet.close());
  const call = (...args) => fleet.client.call(...args);
  const ended = (id) => until(async () => (await call('getRun', { id })).finishedAt);

  test('gives the spouse app the rows of a local run, with work for every worker', async () => {
    const [local, remote] = [new TestApp(), fleet.app('spouse')];
    const isSource = (path) => !/\/(\.deepdive|run|documents\.tsv)$/.test(path);
    for (const { folder } of [local, remote]) {
      cpSync(packageFile('examples/spouse'), folder, { recursive: true, filter: isSource });
    }
    const [, { stderr }] = await Promise.all([local.ok('run'), remote.ok('run')]);
    expect(stderr).toMatch(/^done {3}data\/couples[^]*^Ran \d+ tasks/m);
    for (const table of ['sentences', 'features', 'has_spouse_inference', 'couples']) {
      expect(await remote.rows(table)).toEqual(await local.rows(table));
    }
    expect(remote.has('run/model/calibration-plots/has_spouse.png')).toBe(true);
    const workers = (await call('listTasks', { id: 1 })).flatMap(({ workers }) => workers);
    expect(new Set(workers)).toEqual(
      new Set([...fleet.workers, ...fleet.inferenceWorkers].map(({ id }) => id)),
    );
    expect((await remote.ok('run')).stderr).toContain('Nothing to do');

    const facts = { app: 'spouse', relation: 'has_spouse', above: 0.5 };
    const [first, all] = [
      await call('getFacts', { ...facts, limit: 2 }),
      await call('getFacts', facts),
    ];
    expect(first).toMatchObject({ rows: all.rows.slice(0, 2), nextOffset: 2 });
    expect(all.rows).toHaveLength((await local.rows('couples')).length);
    const plan = await call('getPlan', { app: 'spouse' });
    expect(plan.filter(({ state }) => state !== 'fresh')).toMatchObject([{ kind: 'map' }]);

    const env = {
      DEEPDIVE_CONFIG_EXTRA: 'deepdive.sampler { shards: 4, sampler_args: "--prior 4" }',
    };
    await Promise.all([local, remote].map((app) => app.ok('do', 'probabilities', { env })));
    for (const table of ['dd_inference_result_weights_mapping', 'has_spouse_inference']) {
      expect(await remote.rows(table)).toEqual(await local.rows(table));
    }
    const [{ id }] = await call('listRuns', { app: 'spouse' });
    const learning = (await call('listTasks', { id })).find(({ name }) => name === 'weights');
    expect(learning.outcome).toContain('4 shards');
    expect(new Set(learning.workers)).toEqual(new Set(fleet.inferenceWorkers.map(({ id }) => id)));
  });

  test("provides a database whose user cannot enter the catalog, and keeps secrets from UDFs' reach and logs", async () => {
    const app = fleet.app('nosy', pipeline('env >"$BOARD/env"; env >&2; cat'), { provided: true });
    const { stderr } = await app.ok('run');
    expect((await call('getRows', { app: 'nosy', relation: 'result' })).rows).toHaveLength(2);
    const seen = board.read('env');
    const catalogPassword = /:(\w+)@/.exec(fleet.urlOf(''))[1];
    for (const secret of [catalogPassword, 'redis://', fleet.token])
      expect(seen).not.toContain(secret);

    const [, url, password] = /^DEEPDIVE_DB_URL=(.*:(\w+)@.*)$/m.exec(seen);
    expect(stderr).toContain('DEEPDIVE_DB_URL=');
    const logs = fleet.processes.map(({ output }) => output.stdout + output.stderr).join();
    const said = stderr + logs + JSON.stringify([await call('listApps'), await call('listRuns')]);
    for (const secret of [password, catalogPassword]) expect(said).not.toContain(secret);
    await expect(withConnection(url.replace(/[^/]*$/, 'catalog'), async () => {})).rejects.toThrow(
      /permission denied/,
    );
  });

  test("serves a provided database's results, and commands work on it", async () => {
    const app = fleet.app('wed', {}, { provided: true });
    const isSource = (path) => !/\/(\.deepdive|run)$/.test(path);
    cpSync(packageFile('examples/one-spouse'), app.folder, { recursive: true, filter: isSource });
    await app.ok('do', 'probabilities', 'most-likely-world');
    const rowsOf = async (relation) => (await call('getRows', { app: 'wed', relation })).rows;
    expect(await rowsOf('married_inference')).toHaveLength(10);
    const spouses = (await rowsOf('married_map')).map(({ first }) => first);
    expect([spouses.length, new Set(spouses).size]).toEqual([6, 6]);
    expect((await app.ok('sql', 'eval', 'SELECT count(*) FROM married_map')).stdout).toBe('6\n');
    await app.ok('done', 'probabilities');
    expect(app.has('.deepdive/database.json')).toBe(false);
  });

  test('says how to bring along labels that were given locally, and drops them only when asked', async () => {
    const files = {
      'app.ddlog': 'p?(n int). @labels("p") judged(n int, label boolean).',
      'given.csv': 'n,label\n1,true\n',
    };
    const app = fleet.app('judged', files, { provided: true });
    expect(await app.fails('labels')).toMatch(/no app judged[^]*unset DEEPDIVE_CONTROLLER/);
    await app.ok('labels', 'import', 'p', 'given.csv', { env: { DEEPDIVE_CONTROLLER: '' } });
    const { stderr } = await app.ok('do', 'judged');
    const [, remedy] = /does not get the 1 label of p.*\n +hint: (.*)/.exec(stderr);
    const env = { ...process.env, ...app.env, PATH: `${packageFile('bin')}:${process.env.PATH}` };
    await promisify(execFile)('sh', ['-c', remedy], { cwd: app.folder, env });
    expect((await app.ok('do', 'judged')).stderr).not.toContain('warning');
    const { rows } = await call('getRows', { app: 'judged', relation: 'judged' });
    expect(rows).toEqual([{ n: 1, label: true }]);

    await call('addSchedule', { app: 'judged', cron: '0 0 1 1 *' });
    expect(await app.fails('app', 'remove', 'judged')).toContain('--drop-database');
    expect((await app.ok('app', 'list')).stdout).toContain('judged');
    await app.ok('app', 'remove', 'judged', '--drop-database');
    const left = [
      ...(await Promise.all(['listApps', 'listRuns', 'listSchedules'].map((route) => call(route)))),
      await fleet.query(
        'catalog',
        'SELECT datname FROM pg_database UNION SELECT rolname FROM pg_roles',
      ),
    ];
    expect(JSON.stringify(left)).not.toContain('judged');
    await expect(call('startRun', { app: 'judged' })).rejects.toMatchObject({ status: 404 });
  });

  test('carries the files that an init script writes to the other workers, in later runs too', async () => {
    const app = fleet.app('scripted', {
      'app.ddlog': 'a(n int). b(n int). total(x + y) :- a(x), b(y).',
      'input/init.sh': 'echo 20 >input/b.tsv; echo 1 | deepdive load a - --format tsv',
    });
    await app.ok('run');
    app.edit('app.ddlog', 'x + y', 'x - y');
    expect(await app.tasksDone('run')).toEqual(['data/total']);
    expect(await app.rows('total')).toEqual(['-19']);
  });

  test('queues the runs of one app, and a cancel reaches the UDF', async () => {
    const app = fleet.app(
      'slow',
      pipeline('sleep 600 & echo $! >"$BOARD/sleeper"; wait', '@concurrency(1)'),
    );
    const first = Number((await app.ok('run', '--detach')).stdout);
    await until(() => board.read('sleeper'));
    app.write({ 'udf/f.sh': 'cat' });
    const second = Number((await app.ok('run', '--detach')).stdout);
    expect((await app.ok('runs', 'slow')).stdout).toMatch(/queued[^]*running/);
    await expect(call('removeApp', { app: 'slow' })).rejects.toThrow('has not finished');
    await expect(call('getDatabase', { app: 'slow' })).rejects.toThrow('a database of its own');
    await app.ok('cancel', `${first}`);
    await until(() => !isAlive(board.read('sleeper').trim()));
    expect((await app.ok('logs', '--follow', `${second}`)).stdout).toContain('done   data/result');
    expect((await app.ok('logs', `${first}`)).stdout).toMatch(/stop {3}udf\/f\nStopped/);
    await call('removeApp', { app: 'slow' });
    expect(await fleet.query('slow', 'TABLE result')).toHaveLength(2);
  });

  test('says that it waits for a tag that nobody offers, and a worker with it drains on SIGTERM', async () => {
    const script = 'echo >"$BOARD/began"; until [ -e "$BOARD/go" ]; do sleep 0.05; done; cat';
    const app = fleet.app('tagged', {
      ...pipeline(script, '@worker("gpu")'),
      'input/source.tsv': '1\n',
    });
    const run = app.start(['run']);
    await until(() => run.output.stderr.includes('waiting for a worker with the tag gpu'));
    const worker = await fleet.start('worker', { DEEPDIVE_WORKER_TAGS: 'gpu' });
    await until(() => board.read('began'));
    worker.child.kill('SIGTERM');
    await until(() => worker.output.stdout.includes('draining'));
    board.write({ go: '' });
    expect([(await run.ended).code, (await worker.ended).code]).toEqual([0, 0]);
    expect(run.output.stderr).not.toContain('trying again');
    for (const line of worker.output.stdout.trim().split('\n'))
      expect(JSON.parse(line).level).toBeDefined();
  });

  test("a schedule passes on only another client's new rows, outlives an emptied Redis, and reports a failure", async () => {
    const posts = [];
    const hook = createServer(async (request, response) =>
      response.end(void posts.push(await json(request))),
    );
    await once(hook.listen(0, '127.0.0.1'), 'listening');
    const app = fleet.app('daily', pipeline('tee -a "$BOARD/calls" | grep -v 13'));
    const webhook = `http://127.0.0.1:${hook.address().port}/secret`;
    const id = (await app.ok('schedule', 'add', '* * * * * *', '--webhook', webhook)).stdout.trim();
    try {
      await until(async () =>
        (await call('listRuns', { app: 'daily' })).some(({ finishedAt }) => finishedAt),
      );
      board.write({ calls: '' });
      await fleet.stopRedis();
      await fleet.startRedis();
      await fleet.query('daily', 'INSERT INTO source VALUES (3)');
      await until(async () => (await fleet.query('daily', 'TABLE result')).length === 3);
      expect(board.read('calls')).toBe('3\n');

      await fleet.query('daily', 'INSERT INTO source VALUES (13)');
      await until(() => posts.length > 0);
      expect(posts[0].run).toMatchObject({ app: 'daily', status: 'failed' });
      await app.ok('schedule', 'pause', id);
      expect((await app.ok('schedule', 'list')).stdout).toMatch(/paused(?![^]*secret)/);
      const runs = await call('listRuns', { app: 'daily' });
      await ended(runs[0].id);
      for (const [at, { finishedAt }] of runs.slice(1).entries())
        expect(finishedAt <= runs[at].createdAt).toBe(true);
      expect(await app.fails('schedule', 'add', '61 * * * *')).toContain(
        'cannot read the schedule',
      );
      expect(await app.fails('schedule', 'add', '0 6 * * *', '--time-zone', 'Mars')).toContain(
        'not a time zone',
      );
    } finally {
      await app.ok('schedule', 'remove', id);
      hook.close();
    }
  });

  test("runs a report's script on a worker", async () => {
    const files = {
      'app.ddlog': 'n(n int).',
      'input/n.tsv': '7\n',
      'reports/r/report.sh': 'run-sql "TABLE n"',
    };
    await fleet.app('told', files, { provided: true }).ok('run');
    const { reports } = await call('getSnapshot', { app: 'told', id: 1 });
    expect(reports).toMatchObject([{ error: null, blocks: [{ text: '7\n' }] }]);
  });

  test('refuses every route but health without a token, or with too weak a one', async () => {
    const tokens = {
      reader: await fleet.createToken('reader'),
      labeller: await fleet.createToken('labeller'),
    };
    const status = async ({ method, path }, token) => {
      const headers = token ? { authorization: `Bearer ${token}` } : {};
      return (await fetch(fleet.url + path.replace(/:\w+/g, '999'), { method, headers })).status;
    };
    const { paths } = await call('openApi');
    expect(Object.values(paths).flatMap(Object.keys)).toHaveLength(Object.keys(ROUTES).length);
    for (const route of Object.values(ROUTES)) {
      const open = ['/healthz', '/readyz'].includes(route.path);
      const refusals = [await status(route), await status(route, 'dd_guess')];
      expect([route.path, ...refusals]).toEqual([route.path, ...(open ? [200, 200] : [401, 401])]);
      // Besides reading, anyone may sign in and out, and a labeller may label.
      const reads = route.method === 'GET' && route !== ROUTES.getDatabase;
      const forAll = reads || /\/(session|tickets)$/.test(route.path);
      const forLabellers = Object.values(LABEL_ROUTES).includes(route) && route.role === 'labeller';
      for (const [role, token] of Object.entries(tokens)) {
        const allowed = forAll || (forLabellers && role === 'labeller');
        const outcome = await status(route, token);
        expect(allowed ? [200, 400, 404] : [403]).toContain(outcome);
      }
    }
    const reader = new Client({ url: fleet.url, token: tokens.reader });
    expect(await reader.call('metrics')).toContain('deepdive_workers{queue="inference"} 2');
    const [, id] = /^ (\d+) +\| reader/m.exec((await fleet.admin('token', 'list')).stdout);
    expect(JSON.stringify(await fleet.query('catalog', 'TABLE dd_catalog.tokens'))).not.toContain(
      tokens.reader,
    );
    await fleet.admin('token', 'revoke', id);
    await expect(reader.call('listApps')).rejects.toMatchObject({ status: 401 });
  });

  test('refuses a bundle that is too large, or that names a file outside its folder', async () => {
    const app = fleet.app('large', { ...pipeline('cat'), 'udf/model.bin': 'x'.repeat(2 ** 21) });
    expect(await app.fails('run')).toMatch(/limit is 1 MB[^]*udf\/model.bin/);
    for (const path of ['../x', '/x', 'a/../../x', '']) {
      const bundle = {
        version: 1,
        files: [{ path, digest: '0'.repeat(64), size: 1, executable: false }],
      };
      await expect(call('submitApp', { app: 'stray', bundle })).rejects.toThrow(
        'does not lie inside',
      );
    }
  });
});

test("`token` says which catalog it uses, and does not guess another controller's", async () => {
  const app = new TestApp();
  const env = { DEEPDIVE_CONTROLLER: `http://127.0.0.1:${await freePort()}` };
  expect(await app.fails('token', 'create', '--role', 'reader', { env })).toContain(
    'set DEEPDIVE_CATALOG_URL',
  );
  const alone = { DEEPDIVE_PORT: `${await freePort()}` };
  expect((await app.ok('token', 'list', { env: alone })).stderr).toContain('the embedded catalog');
});

test('a process without its settings says which are wrong', async () => {
  const stderr = await new TestApp().fails('worker', { env: { DEEPDIVE_PORT: 'http' } });
  expect(stderr).toMatch(/DEEPDIVE_CATALOG_URL must name[^]*DEEPDIVE_PORT must be a whole number/);
});

test("`serve` needs no Redis and no token, and works on the app's own embedded database", async () => {
  const port = await freePort();
  const app = new TestApp(pipeline('cat'));
  const server = app.start(['serve'], { env: { DEEPDIVE_PORT: `${port}` } });
  try {
    await until(() => server.output.stdout.includes('"ready"') || server.output.code !== undefined);
    const { stderr } = await app.ok('run', {
      env: { DEEPDIVE_CONTROLLER: `http://localhost:${port}` },
    });
    expect(stderr).toContain('Submitted run');
    expect(await app.rows('result')).toEqual(['1', '2']);
  } finally {
    server.child.kill('SIGTERM');
  }
  expect((await server.ended).code).toBe(0);
});
