import fc from 'fast-check';
import { copyIn, copyOut } from '#base/database';
import { withTestDatabase } from '../../../../test/support/database.js';
import { describeWithCommand } from '../../../../test/support/prerequisites.js';
import { runUdf } from './index.js';
import { appWith, contextOf, textOf } from './testing/app.js';

const awkward = [
  '\t',
  '\n',
  '\r',
  '\b',
  '\f',
  '\v',
  '\\',
  '"',
  "'",
  '{',
  '}',
  ',',
  ':',
  ' ',
  '\u2028',
];
const text = fc.oneof(
  fc.string({
    unit: fc.constantFrom(...awkward, '\\N', '\u0085', '\u00a0', 'é', '😀', '9007199254740993'),
  }),
  fc.string({ unit: 'binary' }).map((each) => each.replaceAll('\0', '')),
  fc.constantFrom('', 'NULL', 'null', 'NULL\n', '\\N', '\\.', 'NaN', '\uFEFF'),
);
const int = fc.integer();
const bigint = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String);
const float = fc.oneof(fc.double().map(String), fc.constantFrom('NaN', 'Infinity', '-Infinity'));
const day = fc.date({
  min: new Date('0001-01-02'),
  max: new Date('9999-12-30'),
  noInvalidDate: true,
});
const timestamp = fc
  .tuple(day, fc.nat(999))
  .map(([date, micro]) => date.toISOString().replace('Z', `${micro}Z`));
const json = fc
  .tuple(text, text, bigint)
  .map(
    ([key, value, id]) => `{${JSON.stringify(key)}: [${JSON.stringify(value)}, ${id}, 1.5, null]}`,
  );
const array = (item) => fc.array(fc.option(item), { maxLength: 4 });
const matrix = (item) => fc.array(fc.tuple(fc.option(item), item), { maxLength: 3 });

/** The type in PostgreSQL and in the TypeScript kit, and values of it. */
const TYPES = [
  ['text', 'text', text],
  ['int', 'int', int],
  ['bigint', 'bigint', bigint],
  ['float8', 'float', float],
  ['boolean', 'boolean', fc.boolean()],
  ['date', 'date', day.map((date) => date.toISOString().slice(0, 10))],
  ['timestamp', 'timestamp', timestamp],
  ['timestamptz', 'timestamp', timestamp],
  ['jsonb', 'json', json],
].flatMap(([sql, kit, values]) => [
  { sql, kit, values },
  { sql: `${sql}[]`, kit: `${kit}?[]`, values: array(values) },
  ...(kit === 'json' ? [] : [{ sql: `${sql}[][]`, kit: `${kit}?[][]`, values: matrix(values) }]),
]);
const columns = TYPES.map(({ sql }, at) => ({ name: `column_${at}`, type: sql }));
const rows = fc.sample(fc.tuple(...TYPES.map(({ values }) => fc.option(values))), {
  seed: 3,
  numRuns: 200,
});

// The kits' names differ from the function's, since columns go by position.
const UDFS = {
  typescript: () => `import { extractor } from 'deepdive-ts/udf';
    const columns = { ${TYPES.map(({ kit }, at) => `c${at}: '${kit}?'`).join(', ')} };
    export default extractor({ input: columns, output: columns }, (row) => [row]);`,
  python: (format) => `from deepdive import *
columns = ${JSON.stringify(TYPES.map(({ sql }, at) => [`c${at}`, sql]))}
@${format}_extractor
@over(columns)
@returns(columns)
def same(**row):
    yield list(row.values())`,
};

function expectRowsToSurvive(command, source, format) {
  return withTestDatabase(async (db) => {
    const definition = columns.map(({ name, type }) => `${name} ${type}`).join(', ');
    await db.query(`CREATE TABLE sent (${definition}); CREATE TABLE returned (LIKE sent)`);
    const places = columns.map((_, at) => `$${at + 1}`).join(', ');
    for (const row of rows) await db.query(`INSERT INTO sent VALUES (${places})`, row);
    const sent = await textOf(copyOut(db, 'TABLE sent'));

    const udf = { name: 'same', command, format, inputs: columns, outputs: columns };
    const context = contextOf(appWith({ [command]: source }));
    const output = await textOf(runUdf(udf, copyOut(db, 'TABLE sent'), context));
    expect(await copyIn(db, 'returned', [Buffer.from(output)])).toBe(rows.length);
    const fields = (table) => table.split('\n').map((line) => line.split('\t'));
    expect(fields(await textOf(copyOut(db, 'TABLE returned')))).toEqual(fields(sent));
  });
}

test.each(['tsj', 'tsv', 'json'])('any row survives %s through the TypeScript kit', (format) =>
  expectRowsToSurvive('same.ts', UDFS.typescript(), format),
);

describeWithCommand('python3')('through the Python kit', () => {
  test.each(['tsj', 'tsv', 'json'])('any row survives %s', (format) =>
    expectRowsToSurvive('same.py', UDFS.python(format), format),
  );
});
