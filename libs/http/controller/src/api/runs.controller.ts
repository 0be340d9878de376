import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Headers, Res } from '@nestjs/common';
import type { Response } from 'express';
import { RunEvents, RunHistory, RunQueue } from '#engine/catalog';
import type { Input, Output, Run, Streamed } from '#http/api';
import { RunClaims } from '../fleet/run-claims.js';
import { TerminalWatch } from '../fleet/terminal-watch.js';
import { Checked, Handles } from './handles.js';
import { found } from './http-error.js';
import { showRun, showTask } from './show.js';

const POLL_MS = 250;
const PAGE = 1000;

@Controller()
export class RunsController {
  constructor(
    private readonly queue: RunQueue,
    private readonly history: RunHistory,
    private readonly events: RunEvents,
    private readonly claims: RunClaims,
    private readonly terminal: TerminalWatch,
  ) {}

  @Handles('startRun')
  async start(@Checked() { app, ...request }: Input<'startRun'>): Promise<Run> {
    await this.terminal.catchUp(app);
    const id = found(await this.queue.add(app, request), `app ${app}`);
    void this.claims.polls.now();
    return this.get({ id });
  }

  @Handles('listRuns')
  async list(@Checked() input: Input<'listRuns'>): Promise<Run[]> {
    await this.terminal.catchUp(input.app);
    return (await this.history.listRuns(input)).map(showRun);
  }

  @Handles('getRun')
  async get(@Checked() { id }: Input<'getRun'>): Promise<Run> {
    const run = found(await this.history.findRun(id), `run ${id}`);
    if (run.bundle || run.finishedAt) return showRun(run);
    await this.terminal.catchUp(run.app);
    return showRun((await this.history.findRun(id))!);
  }

  @Handles('cancelRun')
  async cancel(@Checked() { id }: Input<'cancelRun'>): Promise<Run> {
    await this.queue.cancel(id);
    void this.claims.polls.now();
    return this.get({ id });
  }

  @Handles('listTasks')
  async tasks(@Checked() { id }: Input<'listTasks'>): Promise<Output<'listTasks'>> {
    await this.get({ id });
    return (await this.history.listTasks(id)).map(showTask);
  }

  @Handles('getLogs')
  async logs(@Checked() { id, task, after, limit }: Input<'getLogs'>): Promise<Output<'getLogs'>> {
    await this.get({ id });
    return this.events.after(id, after, limit, task);
  }

  /** Reads the catalog rather than the run, which another controller may be driving. */
  @Handles('streamRun')
  async stream(
    @Checked() { id, after }: Input<'streamRun'>,
    @Headers('last-event-id') resumed: string | undefined,
    @Res() response: Response,
  ): Promise<void> {
    await this.get({ id });
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-cache' });
    const left = new AbortController();
    response.on('close', () => left.abort());
    const send = async (message: Streamed): Promise<void> => {
      const text = `${message.kind === 'entry' ? `id: ${message.id}\n` : ''}data: ${JSON.stringify(message)}\n\n`;
      if (!response.write(text))
        await once(response, 'drain', { signal: left.signal }).catch(() => {});
    };
    const shown = new Map<string, number>();
    for (
      let last = /^\d{1,9}$/.test(resumed ?? '') ? Number(resumed) : after;
      !left.signal.aborted;
    ) {
      // The run is read before its log. If it has finished, the log that we then read is complete.
      const run = await this.get({ id });
      const entries = await this.events.after(id, last, PAGE);
      for (const entry of entries) await send({ kind: 'entry', ...entry });
      last = entries.at(-1)?.id ?? last;
      if (entries.length === PAGE) continue;
      if (run.finishedAt) return void response.end(await send({ kind: 'ended', run }));
      for (const { name, progress } of await this.history.listTasks(id, 'running')) {
        if (!progress || shown.get(name) === progress.done) continue;
        shown.set(name, progress.done);
        await send({ kind: 'progress', task: name, progress });
      }
      // An event-stream comment as a heartbeat, so that a quiet run does not look like a lost
      // connection.
      response.write(':\n');
      await sleep(POLL_MS);
    }
  }
}
