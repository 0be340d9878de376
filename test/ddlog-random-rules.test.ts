import fc from 'fast-check';
import { bag, rowsOf, withRelations } from '../libs/language/ddlog/src/testing/run-program.js';
import { withTestDatabase } from './support/database.js';
import { RandomRule, SCHEMA } from './support/random-rule.js';

test('random rules give the same bag of rows as nested loops do', () =>
  withTestDatabase(async (client) => {
    await client.query('SET jit = off');
    const seen = { rows: 0, split: 0 };
    const property = fc.asyncProperty(fc.gen(), fc.context(), async (draw, context) => {
      const random = new RandomRule(draw);
      const rules = random.times(1, 2, () => random.rule());
      const text = [
        SCHEMA,
        random.pick(['', 'q(i int, j bigint).']),
        ...rules.map((rule) => rule.text),
      ].join('\n');
      context.log(`${text}\n${JSON.stringify(random.tables)}`);
      await withRelations(client, text, random.tables, async ({ program }) => {
        const rows = await rowsOf(client, 'SELECT i::int, j::int FROM q AS q (i, j)');
        expect(bag(rows)).toEqual(bag(rules.flatMap((rule) => rule.rows)));
        if (rows.length > 0) seen.rows++;
        if (rows.length > 0 && program.relations.at(-1).rules[0].sql.includes('IS NOT TRUE'))
          seen.split++;
      });
    });
    await fc.assert(property, {
      seed: 3,
      numRuns: 300,
      endOnFailure: true,
    });
    expect(seen.rows).toBeGreaterThan(150);
    expect(seen.split).toBeGreaterThan(10);
  }));
