import { TestApp, until } from './support/app.js';
import { TestFleet } from './support/fleet.js';
import { freePort } from './support/free-port.js';
import { describeWithCommand } from './support/prerequisites.js';

// Each UDF process leaves its worker's name, and waits for the test's word.
const FILES = {
  'app.ddlog': `source(n int). result(n int). even?(n int).
    function f over (n int) returns (n int) implementation "udf/f.sh" handles tsj lines.
    result += f(n) :- source(n).
    even(n) = if n % 3 = 0 then n % 4 = 0 else NULL end :- result(n).
    @weight(n % 8) even(n) :- result(n).
    @weight("next") even(n) => even(m) :- result(n), result(m), [m = n + 2, n % 10 != 0].`,
  'input/source.tsv': Array.from({ length: 200 }, (_, n) => `${n}\n`).join(''),
  'udf/f.sh': `echo >>"$BOARD/began"; until [ -e "$BOARD/go" ]; do sleep 0.05; done
    tee -a "$BOARD/calls" | awk '{ print 2 * $1 }'`,
};

describeWithCommand('redis-server')('in the middle of a run', () => {
  const fleet = new TestFleet({ ownServer: true });
  const board = new TestApp({ go: '' });
  const results = (name) =>
    Promise.all(
      ['result', 'even_inference'].map((table) => fleet.query(name, `TABLE ${table} ORDER BY n`)),
    );
  let undisturbed;
  beforeAll(async () => {
    await fleet.open({ env: { BOARD: board.folder } });
    await fleet.app('calm', FILES).ok('run');
    undisturbed = await results('calm');
  });
  afterAll(() => fleet.close());

  /** Does `fault` while both workers are in the UDF, and `recover` when the UDF may go on. */
  async function disturbed(name, fault, recover = () => {}) {
    board.remove('go');
    board.write({ began: '', calls: '' });
    const run = fleet.app(name, FILES).start(['run']);
    await until(() => board.read('began').length >= 2);
    await fault(run.output);
    board.write({ go: '' });
    await recover(run);
    const { code, stderr } = await run.ended;
    expect({ code, stderr }).toMatchObject({ code: 0 });
    expect(await results(name)).toEqual(undisturbed);
    return stderr;
  }

  test('a worker is killed', async () => {
    const stderr = await disturbed(
      'killed_worker',
      () => fleet.workers[0].child.kill('SIGKILL'),
      async () => (fleet.workers[0] = await fleet.start('worker')),
    );
    expect(stderr).toContain('its worker fell silent; trying again');
  });

  test('a worker is frozen past its lease, and woken', async () => {
    const { child } = fleet.workers[0];
    await disturbed(
      'frozen_worker',
      () => child.kill('SIGSTOP'),
      async ({ output }) => {
        await until(() => output.stderr.includes('done   udf/f'));
        child.kill('SIGCONT');
      },
    );
  });

  test('an inference worker is killed while it learns', async () => {
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`;
    const stderr = await disturbed(
      'killed_learner',
      // It is held as it records its task, with the weights written and not committed.
      () =>
        fleet.query(
          'killed_learner',
          `CREATE SEQUENCE first;
           CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
             IF nextval('first') = 1 THEN PERFORM pg_sleep(600); END IF; RETURN NEW; END $$;
           CREATE TRIGGER hold BEFORE INSERT ON dd_state.tasks FOR EACH ROW WHEN (NEW.name = 'weights') EXECUTE FUNCTION hold()`,
        ),
      async () => {
        await until(async () => (await fleet.query('killed_learner', waiting)).length > 0);
        fleet.inferenceWorkers[0].child.kill('SIGKILL');
        fleet.inferenceWorkers[0] = await fleet.start('inference-worker');
      },
    );
    expect(stderr).toMatch(/weights: warning: its worker fell silent/);
  });

  test('an inference worker is killed in the middle of a round, in learning and in sampling', async () => {
    // One chain, which has to be cut.
    const files = {
      ...FILES,
      'app.ddlog': FILES['app.ddlog'].replace(', n % 10 != 0', ''),
      'deepdive.conf':
        'deepdive.sampler { shards: 2, sampler_args: "--prior 1 -l 50 -i 20 --sample_evidence" }',
    };
    const [calm, app] = ['calm_shards', 'killed_shard'].map((name) => fleet.app(name, files));
    // Each task's sixth step is held, with the shard's state written and not committed.
    await fleet.query(
      'killed_shard',
      `CREATE SEQUENCE steps;
       CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
         IF nextval('steps') = 6 THEN PERFORM pg_sleep(600); END IF; RETURN NEW; END $$;
       CREATE FUNCTION watch() RETURNS event_trigger LANGUAGE plpgsql AS $$ DECLARE made text; BEGIN
         FOR made IN SELECT object_identity FROM pg_event_trigger_ddl_commands()
                     WHERE object_identity LIKE '%:shard_values"' LOOP
           PERFORM setval('steps', 1, false);
           EXECUTE 'CREATE TRIGGER hold BEFORE INSERT ON ' || made
                   || ' FOR EACH ROW WHEN (NEW.name LIKE ''news%'') EXECUTE FUNCTION hold()';
         END LOOP; END $$;
       CREATE EVENT TRIGGER watch ON ddl_command_end WHEN TAG IN ('CREATE TABLE') EXECUTE FUNCTION watch()`,
    );
    await calm.ok('do', 'probabilities');
    const run = app.start(['do', 'probabilities']);
    const held = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`;
    for (const task of ['weights', 'probabilities']) {
      const query = `${held} AND query LIKE '%"${task}:%'`;
      const isHeld = async () => (await fleet.query('killed_shard', query)).length > 0;
      await until(() => run.output.code !== undefined || isHeld());
      fleet.inferenceWorkers[0].child.kill('SIGKILL');
      fleet.inferenceWorkers[0] = await fleet.start('inference-worker');
    }
    const { code, stderr } = await run.ended;
    expect({ code, stderr }).toMatchObject({ code: 0 });
    expect(stderr.match(/its worker fell silent/g)).toHaveLength(2);
    expect(stderr.match(/2 shards, 2 variables on a boundary/g)).toHaveLength(2);
    expect(await results('killed_shard')).toEqual(await results('calm_shards'));
  });

  test('the controller is killed', async () => {
    const stderr = await disturbed('killed_controller', async () => {
      fleet.controller.child.kill('SIGKILL');
      await fleet.controller.ended;
      fleet.controller = await fleet.start('controller');
    });
    expect(stderr).toContain('going on after an interruption');
  });

  test('Redis is restarted empty', async () => {
    const stderr = await disturbed('emptied_redis', async (output) => {
      await fleet.stopRedis();
      await fleet.startRedis();
      await until(() => output.stderr.includes('trying again'));
    });
    expect(stderr).toContain('the queue lost its job');
  });

  test('PostgreSQL is restarted', async () => {
    const stderr = await disturbed('restarted_postgres', async () => {
      await fleet.server.ok('db', 'stop', '--force');
      await fleet.server.ok('db', 'is_ready');
    });
    expect(stderr).toContain('going on after an interruption');
  });

  test('a second controller runs no task twice', async () => {
    const second = await fleet.start('controller', { DEEPDIVE_PORT: `${await freePort()}` });
    await disturbed('two_controllers', () => {});
    const [{ id }] = await fleet.client.call('listRuns', { app: 'two_controllers' });
    const names = (await fleet.client.call('listTasks', { id })).map(({ name }) => name);
    expect(names).toEqual([...new Set(names)]);
    expect(board.read('calls').split('\n')).toHaveLength(201);
    second.child.kill('SIGTERM');
    expect((await second.ended).code).toBe(0);
  });

  test('a worker ends on SIGTERM while Redis is down', async () => {
    await fleet.stopRedis();
    try {
      await expect(fleet.client.call('ready')).rejects.toMatchObject({ status: 503 });
      const [{ child, ended }] = fleet.workers;
      child.kill('SIGTERM');
      expect((await ended).code).toBe(0);
    } finally {
      await fleet.startRedis();
    }
  });
});
