import { withTestDatabase } from '../../../../test/support/database.js';
import { createSchema, hasSchema } from './versioned-schema.js';

test('a schema is found once it is made, and one of a newer version is refused', () =>
  withTestDatabase(async (db) => {
    const schema = { name: 'dd_notes', version: 2, contents: 'notes' };
    expect(await hasSchema(db, schema)).toBe(false);
    await db.query(createSchema(schema));
    expect(await hasSchema(db, schema)).toBe(true);
    await expect(hasSchema(db, { ...schema, version: 1 })).rejects.toThrow(
      'the notes in this database were written by a newer deepdive',
    );
  }));
