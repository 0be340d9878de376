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

  /** A URL that gets a POST when a run fails. */
  @Column('text', { nullable: true })
  webhook!: string | null;

  @Column('boolean', { default: false })
  paused!: boolean;
}
