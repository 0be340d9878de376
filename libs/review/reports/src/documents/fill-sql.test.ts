import fc from 'fast-check';
import { withTestDatabase } from '../../../../../test/support/database.js';
import { fillSql } from './fill-sql.js';
import { runQuery } from './run-query.js';

test('the database sees a parameter as the very text that it is, wherever it stands', () =>
  withTestDatabase(async (db) => {
    const unit = fc.constantFrom(...`'"\\;$\n -aé)`, '--', '/*', '{{p}}', '$&');
    const sql = `SELECT {{p}}, '{{p}}', 'it''s {{ p }}!' /* it's {{q}} */, E'\\'' AS "x{{p}}" -- don't {{q}}`;
    for (const value of fc.sample(fc.string({ unit, maxLength: 8 }), { seed: 1, numRuns: 200 })) {
      const { columns, rows } = await runQuery(
        db,
        fillSql(sql, (name) => ({ p: value })[name], 'f'),
        { file: 'f', line: 1, deadline: Date.now() + 1e6 },
      );
      expect([...rows[0], columns[3].name]).toEqual([
        value,
        value,
        `it's ${value}!`,
        "'",
        `x${value}`,
      ]);
    }
    expect(() => fillSql('SELECT $$ {{p}} $$', String, 'f:1')).toThrow('f:1: a parameter cannot');
  }));
