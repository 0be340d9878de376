import { withTestDatabase } from '../../../../test/support/database.js';
import { FactorList } from './factor-list.js';
import { Positions } from './positions.js';

test('factors are numbered and ordered as a join and ORDER BY would have them', () =>
  withTestDatabase(async (db) => {
    await db.query(`
      CREATE TABLE numbered AS
      SELECT n AS position, hashtextextended(n::text, 0) AS id FROM generate_series(0, 299) AS n;
      CREATE TABLE factors AS
      SELECT hashtextextended((n * 7 % 320)::text, 0) AS id, n % 3 AS value, sin(n) AS feature_value
      FROM generate_series(1, 5000) AS n`);
    const positions = await Positions.read(db, 'numbered', 'id');
    const list = await FactorList.read(db, [{ sql: 'id', positions }, { sql: 'value' }], 'factors');
    const { rows } = await db.query({
      text: 'SELECT position, value, feature_value FROM factors JOIN numbered USING (id) ORDER BY 1, 2, 3',
      rowMode: 'array',
    });
    const row = (f) => [list.keys[2 * f], list.keys[2 * f + 1], list.values[f]];
    expect(Array.from(list.order(), row)).toEqual(rows);
  }));
