import { execFileSync } from 'node:child_process';
import { packageFile } from '#base/installation';
import { open } from '../index.js';
import { MODEL_REPLICATIONS, toSparse, tutorialData } from '../testing/tables.js';

const TABLE = [
  [1, 0, 2],
  [0, 0, 0],
  [3, 4, 0],
  [0, 5, 6],
];

const engines = [];
afterEach(() => Promise.all(engines.splice(0).map((engine) => engine.close())));

function opened(data, model, options = {}) {
  engines.push(open(data, model, { threads: 2, ...options }));
  return engines.at(-1);
}

function logisticLoss(row, model) {
  let score = 0;
  for (let at = 0; at < model.length; at++) score += row[at] * model[at];
  return Math.log1p(Math.exp(score)) - row[model.length] * score;
}

function logisticStep(row, model, { stepSize }) {
  let score = 0;
  for (let at = 0; at < model.length; at++) score += row[at] * model[at];
  const pull = stepSize * (row[model.length] - 1 / (1 + Math.exp(-score)));
  for (let at = 0; at < model.length; at++) model[at] += pull * row[at];
}

describe("the tutorial's logistic regression", () => {
  const data = tutorialData();
  test.each([
    ...MODEL_REPLICATIONS.map((replication) => [replication, 'sharding']),
    ['per-node', 'full'],
  ])('falls from 0.6931 to 0.50, %s with %s', async (modelReplication, dataReplication) => {
    const threads = modelReplication === 'per-node' ? 4 : 2;
    const options = { modelReplication, dataReplication, threads };
    const engine = opened(data, new Float64Array(100), options);
    const loss = engine.registerRow(logisticLoss);
    expect((await engine.exec(loss)) / data.rows).toBeCloseTo(Math.LN2, 9);
    await engine.exec(engine.registerRow(logisticStep), { stepSize: 1e-5 });
    expect((await engine.exec(loss)) / data.rows).toBeCloseTo(0.5, 2);
  });
});

describe('replicas', () => {
  const mark = (row, model, shared, index) => void (model[index] += 12);

  test.each([
    ['single-thread', 'sharding', 12],
    ['per-core', 'sharding', 3],
    ['per-node', 'sharding', 6],
    ['per-machine', 'sharding', 12],
    ['per-core', 'full', 12],
  ])('%s with %s average a change of 12 to %d', async (modelReplication, dataReplication, mean) => {
    const model = [0, 0, 0, 0];
    const engine = opened(TABLE, model, { modelReplication, dataReplication, threads: 4 });
    await engine.exec(engine.registerRow(mark));
    expect(model).toEqual([mean, mean, mean, mean]);
  });

  test('are joined by the function registered for that handle, and only for it', async () => {
    const model = [1, 1, 1, 1];
    const engine = opened(TABLE, model);
    const [summed, averaged] = [engine.registerRow(mark), engine.registerRow(mark)];
    engine.registerAverage(summed, (replicas, joined) => {
      joined.set(joined.map((old, at) => replicas.reduce((sum, own) => sum + own[at] - old, old)));
    });
    await engine.exec(summed);
    expect(model).toEqual([13, 13, 13, 13]);
    await engine.exec(averaged);
    expect(model).toEqual([19, 19, 19, 19]);
  });

  test('start each exec from the model as the caller has it', async () => {
    const model = Float64Array.of(1);
    const engine = opened(TABLE, model);
    const read = engine.registerRow((row, own) => own[0]);
    expect(await engine.exec(read)).toBe(4);
    model[0] = 5;
    expect(await engine.exec(read)).toBe(20);
  });

  test('are worked on at the same time', async () => {
    const engine = opened([[0], [0]], []);
    const meet = engine.registerRow((row, model, arrived) => {
      if (Atomics.add(arrived, 0, 1) === 1) Atomics.notify(arrived, 0);
      return Atomics.wait(arrived, 0, 1, 60_000) === 'timed-out' ? 0 : 1;
    });
    expect(await engine.exec(meet, new Int32Array(new SharedArrayBuffer(4)))).toBe(2);
  });
});

describe.each(['single-thread', 'per-machine'])('on %s', (modelReplication) => {
  async function sweep(data, register, fn) {
    const model = [0, 0, 0, 0];
    const engine = opened(data, model, { modelReplication });
    await engine.exec(engine[register](fn));
    return model;
  }

  test('sparse rows have their own entries', async () => {
    const model = await sweep(toSparse(TABLE), 'registerRow', (row, own, shared, index) => {
      own[index] = Number(`${row.indices.join('')}${row.values.join('')}`);
    });
    expect(model).toEqual([212, 0, 134, 1256]);
  });

  test('columns are dense or sparse as the data is', async () => {
    const dense = await sweep(TABLE, 'registerColumn', (column, index, own) => {
      own[index] = Number(column.join(''));
    });
    expect(dense).toEqual([1030, 45, 2006, 0]);
    const sparse = await sweep(toSparse(TABLE), 'registerColumn', (column, index, own) => {
      own[index] = Number(`${column.indices.join('')}${column.values.join('')}`);
    });
    expect(sparse).toEqual([213, 2345, 326, 0]);
  });

  test("a column-to-row function gets the rows of its column's entries", async () => {
    const dense = await sweep(TABLE, 'registerColumnToRow', (column, index, rows, own) => {
      own[index] = Number(rows.map((row) => row[index]).join(''));
    });
    expect(dense).toEqual([1030, 45, 2006, 0]);
    const sparse = await sweep(toSparse(TABLE), 'registerColumnToRow', (_, index, rows, own) => {
      own[index] = Number(rows.map((row) => row.values.join('')).join(''));
    });
    expect(sparse).toEqual([1234, 3456, 1256, 0]);
  });

  test('a failure names the function and row, and leaves model and engine as they were', async () => {
    const model = [0];
    const engine = opened(TABLE, model, { modelReplication });
    const broken = engine.registerRow(function fussy(row, own) {
      own[0]++;
      if (row[0] === 3) throw new Error('not three');
    });
    await expect(engine.exec(broken)).rejects.toThrow(
      'the row function `fussy` failed on row 2: not three',
    );
    expect(model).toEqual([0]);
    expect(await engine.exec(engine.registerRow((row, own) => own[0] + 1))).toBe(4);
  });
});

test('overlapping calls run in turn, each with its shared value as it was at the call', async () => {
  const model = [0];
  const engine = opened([[0]], model);
  const append = engine.registerRow((row, own, { digit }) => (own[0] = own[0] * 10 + digit));
  const shared = { digit: 0 };
  const calls = [1, 2, 3].map((digit) => engine.exec(append, Object.assign(shared, { digit })));
  expect(await Promise.all(calls)).toEqual([1, 12, 123]);
});

test('only a single thread takes a closure', async () => {
  const factor = 10;
  const scaled = (row) => factor * row[0];
  expect(() => opened(TABLE, []).registerRow(scaled)).toThrow(
    'the row function `scaled` cannot be sent to a thread: it uses `factor` from outside itself',
  );
  const engine = opened(TABLE, [], { modelReplication: 'single-thread' });
  expect(await engine.exec(engine.registerRow(scaled))).toBe(40);
});

test('misuse is named', async () => {
  expect(() => open(TABLE, new Float32Array(1))).toThrow('the model must be a Float64Array');
  expect(() => open(TABLE, new Array(2))).toThrow('model[0] is undefined, not a number');
  expect(() => open(TABLE, [], { thread: 2 })).toThrow('there is no option `thread`');
  expect(() => open(TABLE, [], { threads: 0 })).toThrow('the option `threads` cannot be 0');
  expect(() => open(TABLE, [], { modelReplication: 'hogwild' })).toThrow(/'hogwild'.*per-machine/);
  const engine = opened(TABLE, []);
  expect(() => engine.registerRow(3)).toThrow('the row function is not a function');
  expect(() => engine.registerColumn(async () => 1)).toThrow('cannot be async');
  const text = engine.registerRow(() => '1');
  await expect(engine.exec(text)).rejects.toThrow('it returned a value of type string');
  await expect(engine.exec(text, { f() {} })).rejects.toThrow('shared value cannot be sent');
  await expect(opened(TABLE, []).exec(text)).rejects.toThrow('not a handle of this engine');
});

test('closing ends a function that never returns', async () => {
  const engine = opened(TABLE, []);
  const started = new Int32Array(new SharedArrayBuffer(4));
  const endless = engine.registerRow((row, model, flag) => {
    for (Atomics.store(flag, 0, 1); ;) Atomics.wait(flag, 0, 1);
  });
  const outcome = expect(engine.exec(endless, started)).rejects.toThrow('the engine is closed');
  while (!Atomics.load(started, 0)) await new Promise((resolve) => setTimeout(resolve, 10));
  await engine.close();
  await outcome;
});

test('a program imports it by the package name, and ends though it never closes the engine', () => {
  const program = `
    import { open } from 'deepdive-ts/dimmwitted';
    const engine = open([[1], [2]], [], { threads: 3 });
    console.log(await engine.exec(engine.registerRow((row) => row[0])));`;
  const options = { cwd: packageFile('.'), encoding: 'utf8', timeout: 120_000 };
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], options)).toMatch(
    /3/,
  );
});
