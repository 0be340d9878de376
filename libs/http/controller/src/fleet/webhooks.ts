import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Logger } from '@nestjs/common';
import { RunHistory, Schedules } from '#engine/catalog';
import { backOff } from '#engine/jobs';
import { showRun } from '../api/show.js';

const ATTEMPTS = 3;
const TIMEOUT_MS = 10_000;

@Injectable()
export class Webhooks {
  constructor(
    private readonly history: RunHistory,
    private readonly schedules: Schedules,
  ) {}

  /** Posts a scheduled run that failed to its schedule's webhook. `text` is for chat services. */
  async tellOfFailure(id: number): Promise<void> {
    const run = (await this.history.findRun(id))!;
    const webhook = run.schedule && (await this.schedules.find(run.schedule))?.webhook;
    if (!webhook) return;
    const body = JSON.stringify({
      text: `Run ${id} of ${run.app} failed: ${run.summary}`,
      run: showRun(run),
    });
    const headers = { 'content-type': 'application/json' };
    for (let attempt = 1; attempt <= ATTEMPTS; await sleep(1000 * backOff(attempt++))) {
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      const response = await fetch(webhook, {
        method: 'POST',
        body,
        headers,
        signal,
        redirect: 'error',
      }).catch(() => {});
      await response?.body?.cancel();
      if (response?.ok) return;
    }
    new Logger('Webhooks').warn({
      event: 'webhook failed',
      run: id,
      origin: new URL(webhook).origin,
    });
  }
}
