import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Catalog implements MigrationInterface {
  // TypeORM orders migrations by the last 13 digits of their names.
  readonly name = 'Catalog0000000000001';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE dd_catalog.blobs (
        digest text PRIMARY KEY,
        size bigint NOT NULL,
        used timestamptz NOT NULL DEFAULT now()
      );
      CREATE TABLE dd_catalog.chunks (
        digest text REFERENCES dd_catalog.blobs ON DELETE CASCADE,
        number int,
        bytes bytea NOT NULL,
        PRIMARY KEY (digest, number)
      );
      ALTER TABLE dd_catalog.chunks ALTER bytes SET STORAGE EXTERNAL;
      CREATE TABLE dd_catalog.bundles (
        digest text PRIMARY KEY,
        content jsonb NOT NULL,
        used timestamptz NOT NULL DEFAULT now()
      );
      CREATE TABLE dd_catalog.apps (
        name text PRIMARY KEY,
        bundle text NOT NULL,
        database_url text NOT NULL,
        provided_url text,
        script_files jsonb NOT NULL DEFAULT '{}',
        submitted_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE TABLE dd_catalog.schedules (
        id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        app text NOT NULL,
        cron text NOT NULL,
        time_zone text NOT NULL,
        targets text[] NOT NULL,
        webhook text,
        paused boolean NOT NULL DEFAULT false
      );
      CREATE TABLE dd_catalog.runs (
        id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        app text NOT NULL,
        request json NOT NULL,
        source json,
        bundle text,
        database_url text,
        schedule int,
        local_id int,
        status text NOT NULL,
        summary text,
        prepared boolean NOT NULL DEFAULT false,
        cancelling boolean NOT NULL DEFAULT false,
        attempts int NOT NULL DEFAULT 0,
        not_before timestamptz NOT NULL DEFAULT now(),
        created_at timestamptz NOT NULL DEFAULT now(),
        started_at timestamptz,
        finished_at timestamptz
      );
      CREATE INDEX unfinished_runs ON dd_catalog.runs (app, id) WHERE finished_at IS NULL;
      CREATE INDEX runs_of_app ON dd_catalog.runs (app, id);
      CREATE UNIQUE INDEX local_runs ON dd_catalog.runs (app, local_id, created_at);
      -- Ticks never pile up.
      CREATE UNIQUE INDEX one_run_a_schedule ON dd_catalog.runs (schedule) WHERE finished_at IS NULL;
      CREATE TABLE dd_catalog.tasks (
        id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        run_id int NOT NULL CONSTRAINT task_has_run REFERENCES dd_catalog.runs ON DELETE CASCADE,
        name text NOT NULL,
        definition json NOT NULL,
        fingerprint json NOT NULL,
        reasons text[] NOT NULL,
        status text NOT NULL,
        stopping boolean NOT NULL DEFAULT false,
        progress json,
        outcome text,
        workers text[] NOT NULL DEFAULT '{}',
        work_ms float8 NOT NULL DEFAULT 0,
        started_at timestamptz NOT NULL DEFAULT now(),
        finished_at timestamptz
      );
      CREATE INDEX tasks_of_run ON dd_catalog.tasks (run_id);
      CREATE INDEX tasks_by_name ON dd_catalog.tasks (name, id);
      CREATE TABLE dd_catalog.events (
        id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        run_id int NOT NULL REFERENCES dd_catalog.runs ON DELETE CASCADE,
        at timestamptz NOT NULL DEFAULT now(),
        data json NOT NULL
      );
      CREATE INDEX events_of_run ON dd_catalog.events (run_id, id);
      CREATE TABLE dd_catalog.workers (
        id text PRIMARY KEY,
        queues text[] NOT NULL,
        slots int NOT NULL,
        busy int NOT NULL,
        jobs_done int NOT NULL,
        draining boolean NOT NULL,
        alive_until timestamptz NOT NULL
      );
      CREATE TABLE dd_catalog.tokens (
        id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        name text NOT NULL,
        role text NOT NULL,
        hash text NOT NULL UNIQUE,
        created_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE TABLE dd_catalog.sessions (
        hash text PRIMARY KEY,
        token_id int NOT NULL REFERENCES dd_catalog.tokens ON DELETE CASCADE,
        expires_at timestamptz NOT NULL
      )`);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('the first migration is undone by dropping dd_catalog'));
  }
}
