import {
  Column,
  CreateDateColumn,
  Entity,
  Index,
  JoinColumn,
  ManyToOne,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';
import type { Fingerprint, Task } from '#plan';
import { RunEntity, type RunStatus } from './run.entity.js';

/** A task that a run found stale. Jobs carry its id, and workers read the rest from here. */
@Entity('tasks')
export class TaskEntity {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' })
  id!: number;

  @Index('tasks_of_run')
  @ManyToOne(() => RunEntity, { nullable: false, onDelete: 'CASCADE' })
  @JoinColumn({ name: 'run_id', foreignKeyConstraintName: 'task_has_run' })
  run!: Relation<RunEntity>;

  @Column('text')
  name!: string;

  @Column('json')
  definition!: Task;

  @Column('json')
  fingerprint!: Fingerprint;

  /** Why it was stale. */
  @Column('text', { array: true })
  reasons!: string[];

  @Column('text')
  status!: RunStatus;

  /** What it made, or why it failed. */
  @Column('text', { nullable: true })
  outcome!: string | null;

  @CreateDateColumn({ name: 'started_at', type: 'timestamptz' })
  startedAt!: Date;

  @Column('timestamptz', { name: 'finished_at', nullable: true })
  finishedAt!: Date | null;
}
