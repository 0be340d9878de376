import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('schedules')
export class ScheduleEntity {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' })
  id!: number;

  @Column('text')
  app!: string;

  @Column('text')
  cron!: string;

  @Column('text', { name: 'time_zone' })
  timeZone!: string;

  @Column('text', { array: true })
  targets!: string[];

  /** Is told of a run that fails. */
  @Column('text', { nullable: true })
  webhook!: string | null;

  @Column('boolean', { default: false })
  paused!: boolean;
}
