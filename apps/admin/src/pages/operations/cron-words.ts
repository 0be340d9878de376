import cronstrue from 'cronstrue';

/** `At 06:00, Monday through Friday`; or nothing, if it cannot be read. */
export function cronInWords(cron: string): string | undefined {
  try {
    return cronstrue.toString(cron, { use24HourTimeFormat: true, verbose: true });
  } catch {
    return undefined;
  }
}
