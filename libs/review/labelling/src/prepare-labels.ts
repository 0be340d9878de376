import { createSchema, hasSchema, select, transaction, type Connection } from '#base/database';
import { LABELS_VIEW } from '#language/plan';
import { TRUTH } from './label.js';

const SCHEMA = { name: 'dd_labelling', version: 1, contents: 'labels' };

// Labels cannot be recomputed, so no run, `db init` or `gc` deletes from this schema. A key may be
// too long to index, so its hash is indexed instead.
const TABLES = `
  CREATE TABLE dd_labelling.labels (
    subject text NOT NULL,
    key jsonb NOT NULL,
    hash uuid GENERATED ALWAYS AS (md5(key::text)::uuid) STORED,
    verdict text CHECK (verdict IN ('correct', 'incorrect', 'unsure')),
    tags text[] NOT NULL,
    note text NOT NULL,
    marks jsonb NOT NULL,
    updated timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (subject, hash)
  );

  CREATE TABLE dd_labelling.samples (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL,
    subject text NOT NULL,
    design jsonb NOT NULL,
    -- The mindtagger.conf that it was read from.
    origin text UNIQUE,
    made timestamptz NOT NULL DEFAULT now()
  );

  -- Each item as it was when it was drawn, so that a sample outlives the run that it measures.
  CREATE TABLE dd_labelling.items (
    sample int REFERENCES dd_labelling.samples ON DELETE CASCADE,
    position int,
    key jsonb NOT NULL,
    hash uuid GENERATED ALWAYS AS (md5(key::text)::uuid) STORED,
    probability float8,
    card json NOT NULL,
    PRIMARY KEY (sample, position)
  );

  -- What a Mindtagger task's tags.json and its labels last agreed on.
  CREATE TABLE dd_labelling.agreed (
    sample int REFERENCES dd_labelling.samples ON DELETE CASCADE,
    key jsonb NOT NULL,
    label jsonb NOT NULL
  );
`;

const VIEW = `
  CREATE VIEW ${LABELS_VIEW} AS
  SELECT subject, key, ${TRUTH} AS label, verdict, tags, note, marks FROM dd_labelling.labels`;

async function hasView(db: Connection): Promise<boolean> {
  // to_regclass uses a cache, and can miss a view that another connection has just created.
  const sql = 'SELECT FROM pg_class WHERE relname = $1 AND pg_table_is_visible(oid)';
  return (await select(db, sql, [LABELS_VIEW])).length > 0;
}

/** Creates the tables of labels in an app's database, if they are not there. Call it outside a transaction. */
export async function prepareLabels(db: Connection): Promise<void> {
  if ((await hasSchema(db, SCHEMA)) && (await hasView(db))) return;
  await transaction(db, async () => {
    await db.query(`SELECT pg_advisory_xact_lock(hashtext('deepdive labels'))`);
    if (!(await hasSchema(db, SCHEMA))) await db.query(createSchema(SCHEMA) + TABLES);
    if (!(await hasView(db))) await db.query(VIEW);
  });
}
