import { select, withConnection } from '#base/database';
import { withTestDatabase } from '../../../../test/support/database.js';
import { prepareState, requireCurrentState, tryRunLock } from './index.js';

const backToVersion1 = (db) => db.query('UPDATE dd_state.format SET version = 1');

test('the state is not migrated under a run of an earlier release, nor used by a worker', () =>
  withTestDatabase(async (db, url) => {
    await prepareState(db);
    await backToVersion1(db);
    await withConnection(url, async (earlier) => {
      await tryRunLock(earlier);
      await expect(prepareState(db)).rejects.toThrow('an earlier version of deepdive is running');
      await expect(requireCurrentState(db)).rejects.toThrow('queued by an earlier version');
      await earlier.query('SELECT pg_advisory_unlock_all()');
      await prepareState(db);
      await requireCurrentState(db);
      expect(await tryRunLock(earlier)).toBe(true);
    });
  }));

test('a refresh that was asked for, and a file named like a setting, survive the migration', () =>
  withTestDatabase(async (db) => {
    await prepareState(db);
    await backToVersion1(db);
    await db.query(`INSERT INTO dd_state.tasks VALUES ('data/r', $1, '', '{}', '1:1:')`, [
      { '--refresh': '', sampler_args: 'a', 'its columns': 'b' },
    ]);
    await prepareState(db);
    expect(await select(db, 'SELECT fingerprint FROM dd_state.tasks')).toEqual([
      { fingerprint: { refresh: '', 'file:sampler_args': 'a', columns: 'b' } },
    ]);
  }));
