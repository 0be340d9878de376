import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { SourceFile } from '#base/diagnostics';

export type Ending = 'succeeded' | 'failed' | 'cancelled';
export type RunStatus = 'queued' | 'running' | Ending;

export interface RunRequest {
  /** An empty list means the whole app. */
  readonly targets: readonly string[];
  /** Whether the targets run even if they are up to date or pinned. */
  readonly redo?: boolean;
  /** Whether relations' input scripts run again. */
  readonly refresh?: boolean;
}

@Entity('runs')
export class RunEntity {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' })
  id!: number;

  /** The name of a submitted app, or the folder of a local one. */
  @Column('text')
  app!: string;

  @Column('json')
  request!: RunRequest;

  /** The program as it was, so that an error can point at its rule. */
  @Column('json', { nullable: true })
  source!: SourceFile | null;

  /** The files and the database of a submitted run. */
  @Column('text', { nullable: true })
  bundle!: string | null;

  @Column('text', { name: 'database_url', nullable: true })
  databaseUrl!: string | null;

  @Column('int', { nullable: true })
  schedule!: number | null;

  @Column('text')
  status!: RunStatus;

  /** Its last line: what it did, or why it did not. */
  @Column('text', { nullable: true })
  summary!: string | null;

  /** Whether `redo` and `refresh` have made their tasks stale, which a resumed run must not repeat. */
  @Column('boolean', { default: false })
  prepared!: boolean;

  @Column('boolean', { default: false })
  cancelling!: boolean;

  /** How many times in a row a controller has tried it. Progress resets this. */
  @Column('int', { default: 0 })
  attempts!: number;

  @Column('timestamptz', { name: 'created_at', default: () => 'now()' })
  createdAt!: Date;

  @Column('timestamptz', { name: 'started_at', nullable: true })
  startedAt!: Date | null;

  @Column('timestamptz', { name: 'finished_at', nullable: true })
  finishedAt!: Date | null;
}
