import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { SourceFile } from '#diagnostics';

export type RunStatus = 'running' | 'succeeded' | 'failed' | 'cancelled';

@Entity('runs')
export class RunEntity {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' })
  id!: number;

  /** The app's folder. */
  @Column('text')
  app!: string;

  @Column('text', { array: true })
  targets!: string[];

  /** The program as it was, so that an error can point at its rule. */
  @Column('json')
  source!: SourceFile;

  @Column('text')
  status!: RunStatus;

  @CreateDateColumn({ name: 'started_at', type: 'timestamptz' })
  startedAt!: Date;

  @Column('timestamptz', { name: 'finished_at', nullable: true })
  finishedAt!: Date | null;
}
