import { ReportedError } from '#base/diagnostics';
import { note } from '#base/terminal';
import type { Run, RunEvent } from '#http/api';
import type { Client } from '#http/client';
import { ProgressDisplay } from '../output/progress-display.js';

export function showEvent(display: ProgressDisplay, event: RunEvent, at: string): void {
  if (event.kind === 'note') display.print(event.text);
  else if (event.kind === 'started') display.started(event.task, event.reasons, Date.parse(at));
  else if (event.kind === 'logged') display.logged(event.task, event.line);
  else display.finished(event.task, event.status, event, Date.parse(at));
}

/** Shows a run as a local one is shown, and throws unless it succeeds. */
export async function followRun(client: Client, id: number, write = note): Promise<void> {
  const display = new ProgressDisplay(write);
  let run: Run | undefined;
  try {
    for await (const message of client.follow(id)) {
      if (message.kind === 'entry') showEvent(display, message.event, message.at);
      else if (message.kind === 'progress') display.progressed(message.task, message.progress);
      else run = message.run;
    }
  } finally {
    display.close();
  }
  if (run!.status !== 'succeeded') throw new ReportedError(run!.summary!);
  write(run!.summary!);
}
