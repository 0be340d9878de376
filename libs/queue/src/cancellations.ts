import { setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';

/** Lets the controller stop a task's jobs in this process, those yet to start among them. */
@Injectable()
export class Cancellations {
  private readonly byTask = new Map<number, AbortController>();

  signal(taskId: number): AbortSignal {
    return this.controller(taskId).signal;
  }

  cancel(taskId: number): void {
    this.controller(taskId).abort();
  }

  release(taskId: number): void {
    this.byTask.delete(taskId);
  }

  private controller(taskId: number): AbortController {
    const controller = this.byTask.get(taskId) ?? new AbortController();
    setMaxListeners(0, controller.signal);
    this.byTask.set(taskId, controller);
    return controller;
  }
}
