import type { MigrationInterface, QueryRunner } from 'typeorm';

export class RunsAndTasks implements MigrationInterface {
  // TypeORM orders migrations by the last 13 digits of their names.
  readonly name = 'RunsAndTasks0000000000001';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE dd_catalog.runs (
        id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        app text NOT NULL,
        targets text[] NOT NULL,
        source json NOT NULL,
        status text NOT NULL,
        started_at timestamptz NOT NULL DEFAULT now(),
        finished_at timestamptz
      );
      CREATE TABLE dd_catalog.tasks (
        id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        run_id int NOT NULL CONSTRAINT task_has_run REFERENCES dd_catalog.runs ON DELETE CASCADE,
        name text NOT NULL,
        definition json NOT NULL,
        fingerprint json NOT NULL,
        reasons text[] NOT NULL,
        status text NOT NULL,
        outcome text,
        started_at timestamptz NOT NULL DEFAULT now(),
        finished_at timestamptz
      );
      CREATE INDEX tasks_of_run ON dd_catalog.tasks (run_id)`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE dd_catalog.tasks, dd_catalog.runs');
  }
}
