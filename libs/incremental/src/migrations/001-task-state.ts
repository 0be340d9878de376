export const TASK_STATE = `
  -- Tasks' private outputs.
  CREATE SCHEMA dd_work;

  CREATE TABLE dd_state.tasks (
    name text PRIMARY KEY,
    fingerprint jsonb NOT NULL,
    output text NOT NULL,
    written jsonb NOT NULL
  );

  CREATE TABLE dd_state.pins (task text PRIMARY KEY);

  -- A UDF task that has begun, and the batches of it that are done.
  CREATE TABLE dd_state.calls (
    task text PRIMARY KEY,
    fingerprint jsonb NOT NULL,
    rows bigint NOT NULL,
    batches int NOT NULL
  );
  CREATE TABLE dd_state.batches (
    task text REFERENCES dd_state.calls ON DELETE CASCADE,
    batch int,
    PRIMARY KEY (task, batch)
  );

  -- The tables and views that we created. A table's digest is the sum of its rows' hashes.
  CREATE TABLE dd_state.tables (
    id regclass PRIMARY KEY,
    shape text,
    digest numeric NOT NULL
  );

  -- Rows that were added (copies = 1) or removed (-1) since a task last wrote the table.
  -- The owner is the script task that did it, or '' for a user.
  CREATE TABLE dd_state.edits (
    id regclass NOT NULL,
    owner text NOT NULL,
    copies int NOT NULL,
    hashes bigint[] NOT NULL,
    digest_change numeric NOT NULL
  );
  ALTER TABLE dd_state.edits ALTER hashes SET STORAGE EXTERNAL;
  CREATE INDEX ON dd_state.edits (id);

  -- Each time the app was started afresh: its tables are in the schema dd_aside_<id>.
  CREATE TABLE dd_state.asides (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    made timestamptz NOT NULL DEFAULT now(),
    tasks jsonb NOT NULL,
    pins jsonb NOT NULL
  );

  CREATE FUNCTION dd_state.note_edit() RETURNS trigger
  LANGUAGE plpgsql SECURITY DEFINER
  SET search_path = pg_catalog, pg_temp
  SET TimeZone = 'UTC' SET DateStyle = 'ISO' SET IntervalStyle = 'postgres'
  SET extra_float_digits = 1 SET bytea_output = 'hex'
  AS $$
  DECLARE
    owner text := coalesce(current_setting('deepdive.task', true), '');
    note constant text := $note$
      INSERT INTO dd_state.edits
      SELECT $1, $2, $3, array_agg(hash), $3 * sum(hash)
      FROM (SELECT hashtextextended(ROW(r.*)::text COLLATE "C", 0) AS hash,
                   row_number() OVER () / 100000 AS chunk
            FROM %I AS r) AS hashed
      GROUP BY chunk
    $note$;
  BEGIN
    IF current_setting('deepdive.replacing', true) = TG_RELID::text THEN
      RETURN NULL;
    END IF;
    IF TG_OP = 'TRUNCATE' THEN
      DELETE FROM dd_state.edits WHERE id = TG_RELID;
      UPDATE dd_state.tables SET digest = 0 WHERE id = TG_RELID;
    END IF;
    IF TG_OP IN ('DELETE', 'UPDATE') THEN
      EXECUTE format(note, 'removed') USING TG_RELID, owner, -1;
    END IF;
    IF TG_OP IN ('INSERT', 'UPDATE') THEN
      EXECUTE format(note, 'added') USING TG_RELID, owner, 1;
    END IF;
    RETURN NULL;
  END
  $$;
`;
