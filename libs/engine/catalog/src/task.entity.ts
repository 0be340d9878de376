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
import type { Progress } from '#base/diagnostics';
import type { Fingerprint, Task } from '#language/plan';
import { RunEntity, type Ending } from './run.entity.js';

/** A task that a run found stale. Jobs carry its id, and workers read the rest from here. */
@Entity('tasks')
export class TaskEntity {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' })
  id!: number;

  @Index('tasks_of_run')
  @ManyToOne(() => RunEntity, { nullable: false, onDelete: 'CASCADE' })
  @JoinColumn({ name: 'run_id', foreignKeyConstraintName: 'task_has_run' })
  run!: Relation<RunEntity>;

  @Column('int', { name: 'run_id' })
  runId!: number;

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
  status!: 'running' | Ending;

  /** Whether any of its jobs that is still running should stop. */
  @Column('boolean', { default: false })
  stopping!: boolean;

  @Column('json', { nullable: true })
  progress!: Progress | null;

  /** The workers that ran its jobs, and the time that they spent on them. */
  @Column('text', { array: true, default: [] })
  workers!: string[];

  @Column('float8', { name: 'work_ms', default: 0 })
  workMs!: number;

  /** What it made, or why it failed. */
  @Column('text', { nullable: true })
  outcome!: string | null;

  @CreateDateColumn({ name: 'started_at', type: 'timestamptz' })
  startedAt!: Date;

  @Column('timestamptz', { name: 'finished_at', nullable: true })
  finishedAt!: Date | null;
}
