import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { ScheduleEntity } from './schedule.entity.js';

@Injectable()
export class Schedules {
  constructor(
    @InjectRepository(ScheduleEntity) private readonly schedules: Repository<ScheduleEntity>,
  ) {}

  add(schedule: Omit<ScheduleEntity, 'id'>): Promise<ScheduleEntity> {
    return this.schedules.save({ ...schedule });
  }

  find(id: number): Promise<ScheduleEntity | null> {
    return this.schedules.findOneBy({ id });
  }

  list(): Promise<ScheduleEntity[]> {
    return this.schedules.find({ order: { id: 'ASC' } });
  }

  async setPaused(id: number, paused: boolean): Promise<void> {
    await this.schedules.update(id, { paused });
  }

  async remove(id: number): Promise<void> {
    await this.schedules.delete(id);
  }
}
