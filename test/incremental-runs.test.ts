import { randomBytes, randomInt } from 'node:crypto';
import fc from 'fast-check';
import { connect, embeddedUrl, select, withConnection } from '#base/database';
import { startLocalEngine } from '#engine/local';
import { forgetResults, prepareState, setAside, tidyState } from '#store/incremental';
import { planApp } from '#store/project';
import { TestApp } from './support/app.js';
import { describeWithCommand } from './support/prerequisites.js';
import { randomEdit } from './support/random-edits.js';
import { ARITY, RandomRule, SCHEMA } from './support/random-rule.js';

/** An app whose engine stays up between runs, since the command would spend its time starting. */
class WarmApp extends TestApp {
  async open() {
    this.database = `test_${randomBytes(6).toString('hex')}`;
    const databaseUrl = await embeddedUrl(this.database);
    this.db = await connect(databaseUrl);
    await prepareState(this.db);
    this.engine = await startLocalEngine(
      this.db,
      {
        folder: this.folder,
        databaseUrl,
        processes: 2,
      },
      { targets: [] },
    );
    return this;
  }

  /** Returns what each task that ran said. */
  async run() {
    const { tasks, source } = await planApp(this.folder);
    const said = {};
    const ignore = () => {};
    const finished = (task, _, { summary }) => (said[task] = summary);
    const observer = { started: ignore, progressed: ignore, logged: ignore, finished };
    const { signal } = new AbortController();
    const status = await this.engine.walk({ source, tasks, observer, signal });
    expect({ status, said }).toMatchObject({ status: 'succeeded' });
    await tidyState(this.db, tasks);
    return said;
  }

  async relations() {
    const bags = {};
    for (const name of ['a', 'b', 'c', 'p', 'u', 'q', 'w', 'v', 'v_inference']) {
      // Probabilities are exact here, but their sums may be taken in another order.
      const row =
        name === 'v_inference' ? 'i, j, dd_id, dd_label, round(expectation::numeric, 9)' : 'r.*';
      bags[name] = await select(this.db, `SELECT ROW(${row})::text FROM ${name} AS r ORDER BY 1`);
    }
    return bags;
  }

  async close() {
    await this.engine.close('succeeded', '');
    await this.db.end();
  }

  async dropDatabase() {
    await withConnection(await embeddedUrl('postgres'), (db) =>
      db.query(`DROP DATABASE ${this.database} WITH (FORCE)`),
    );
  }
}

const tsv = (rows) =>
  rows.map((row) => `${row.map((value) => value ?? '\\N').join('\t')}\n`).join('');

const udfs = (version) => ({
  'udf/plain.sh': `awk -F'\\t' '$1 != "${version}" { print; if ($2 == 1) print }'`,
  'udf/kit.py': `from deepdive import *
@tsj_extractor
@returns(lambda i="int", j="int": [])
def extract(i="int", j="int"):
    for copy in range(((i or 0) + ${version}) % 3):
        yield [j, copy]
`,
});

/** Rules over the sources, a UDF over those, rules over all that, a UDF again, and a model. */
function programOf(first, second) {
  return `${SCHEMA} p(i int, j int). u(i int, j int). q(i int, j int). w(i int, j int). v?(i int, j int).
    function plain over rows like p returns rows like u implementation "udf/plain.sh" handles tsv lines.
    function kit over rows like q returns rows like w implementation "udf/kit.py" handles tsj lines.
    ${first} p(i, j) :- b(i, j).
    u += plain(i, j) :- p(i, j).
    ${second} q(i, j) :- u(i, j), !EXISTS[a(j)].
    w += kit(i, j) :- q(i, k), b(k, j); u(i, j).
    v(i, j) = if i = 2 then TRUE else NULL end :- b(i, j).
    @weight(0.3) v(i, j) :- w(i, j).
    @weight(-0.7) v(i, j) => v(j, k) :- c(i, j, k).`;
}

// DEEPDIVE_LONG_TESTS=N tries N programs, each with a fresh seed that it prints.
// DEEPDIVE_TEST_SEED=S replays the program with that seed, or starts the N from there.
const { DEEPDIVE_LONG_TESTS, DEEPDIVE_TEST_SEED } = process.env;
const programs = Number(DEEPDIVE_LONG_TESTS || (DEEPDIVE_TEST_SEED ? 1 : 3));
const firstSeed = Number(DEEPDIVE_TEST_SEED || (DEEPDIVE_LONG_TESTS ? randomInt(2 ** 30) : 1));
const exploring = Boolean(DEEPDIVE_LONG_TESTS || DEEPDIVE_TEST_SEED);
if (!Number.isInteger(programs) || programs < 1 || !Number.isInteger(firstSeed)) {
  throw new Error('DEEPDIVE_LONG_TESTS must be a count, and DEEPDIVE_TEST_SEED a whole number');
}

describeWithCommand('python3')('incremental runs', () => {
  test(
    'after each random edit to a random program, every relation equals that of a fresh run',
    async () => {
      let app, fresh;
      const taken = { patched: 0, reused: 0, touched: 0 };
      const property = fc.asyncProperty(fc.gen(), fc.context(), async (draw, context) => {
        const random = new RandomRule(draw);
        const later = new RandomRule(draw, { ...ARITY, p: 2, u: 2 });
        const rules = [random.rule('p').text, later.rule('q').text];
        let version = 0;
        const code = () => ({ 'app.ddlog': programOf(...rules), ...udfs(version) });
        const fileOf = (name) => ({ [`input/${name}.tsv`]: tsv(random.tables[name]) });
        random.tables.a = [];
        await setAside(app.db);
        app.write({ ...code(), ...fileOf('b'), ...fileOf('c') });
        await app.run();

        const edits = {
          sql: () => app.db.query(randomEdit(random, 'a')),
          file: (name = random.pick(['b', 'c'])) => randomEdit(random, name),
          both: () => edits.file('b') && edits.sql(),
          rule: () => (rules[0] = random.rule('p').text),
          udf: () => (version = 1 - version),
          gc: () => edits.file('b') && forgetResults(app.db, 0),
        };
        for (let step = 0; step < 6; step++) {
          const kind = random.pick(['file', 'both', ...Object.keys(edits)]);
          await edits[kind]();
          context.log(`${kind}: ${rules.join('\n')}\n${JSON.stringify(random.tables)}`);
          const files = { ...code(), ...fileOf('b'), ...fileOf('c') };
          app.write(files);
          fresh.write({ ...files, ...fileOf('a') });
          await setAside(fresh.db);
          const [said] = await Promise.all([app.run(), fresh.run()]);
          expect(await app.relations()).toEqual(await fresh.relations());

          for (const task of ['data/u', 'data/w', 'data/v', 'ground/variables']) {
            expect(said[task] ?? '').not.toContain('made anew');
          }
          const count = (pattern) =>
            Object.values(said).filter((text) => pattern.test(text)).length;
          taken.patched += count(/^\d+ (rows?|factors?), [+−]/);
          taken.reused += count(/reused the results/);
          taken.touched += count(/touched variable/);
        }
      });
      const check = async (seed, numRuns) => {
        [app, fresh] = [await new WarmApp().open(), await new WarmApp().open()];
        try {
          await fc.assert(property, { seed, numRuns, endOnFailure: true });
        } finally {
          await Promise.all([app.close(), fresh.close()]);
        }
      };
      if (exploring) {
        // Each program gets new databases, so that its seed alone replays it.
        for (let at = 0; at < programs; at++) {
          process.stderr.write(
            `program ${at + 1} of ${programs}: DEEPDIVE_TEST_SEED=${firstSeed + at}\n`,
          );
          await check(firstSeed + at, 1);
          await Promise.all([app.dropDatabase(), fresh.dropDatabase()]);
        }
        return;
      }
      await check(firstSeed, programs);
      // These programs are known to take the incremental paths, which any one program may not.
      expect(taken.patched).toBeGreaterThan(20);
      expect(taken.reused).toBeGreaterThan(6);
      expect(taken.touched).toBeGreaterThan(3);
    },
    Math.min(programs * 300_000, 2 ** 31 - 1),
  );
});
