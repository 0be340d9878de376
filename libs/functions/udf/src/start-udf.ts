import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Column } from '#base/sql';
import { simpleCommands } from './command-line.js';
import { withInterpreters } from './interpreter.js';
import { createPositionsFolder } from './kit-positions.js';
import {
  environmentOf,
  SupervisedProcess,
  type Place,
  type ProcessContext,
} from './supervised-process.js';

/** Everything that is needed to start a UDF's process. */
export interface UdfProgram {
  readonly name: string;
  /** A bash command line. */
  readonly command: string;
  readonly format: 'tsj' | 'tsv' | 'json';
  readonly outputs: readonly Column[];
}

interface Started {
  readonly child: SupervisedProcess;
  /** The folder in which each kit process records its current row; see `KitPosition`. */
  readonly positions: string | undefined;
}

interface Waiting {
  readonly started: Promise<Started | undefined>;
  readonly timer: NodeJS.Timeout;
}

/**
 * How long a process that was started ahead waits for rows. If a run takes longer to reach the UDF,
 * the start-up time saved is too small a share of it to be worth the process's memory.
 */
const WAITING_MS = 10_000;

const waiting = new Map<string, Waiting>();

const keyOf = ({ command, format, outputs }: UdfProgram, { folder, env }: Place): string =>
  JSON.stringify([command, format, outputs, folder, env]);

async function start(udf: UdfProgram, place: Place, gated: boolean): Promise<Started> {
  const positions = createPositionsFolder();
  const env = {
    ...place.env,
    DEEPDIVE_UDF_FORMAT: udf.format,
    DEEPDIVE_UDF_OUTPUTS: JSON.stringify(udf.outputs.map((column) => column.name)),
    DEEPDIVE_UDF_POSITIONS: positions,
  };
  try {
    const line = withInterpreters(udf.command, resolve(place.folder), environmentOf(place));
    const child = await SupervisedProcess.start(
      `function ${udf.name}`,
      line,
      { ...place, env },
      { scratch: positions, gated },
    );
    return { child, positions };
  } catch (error) {
    if (positions) rmSync(positions, { recursive: true, force: true });
    throw error;
  }
}

function take(key: string): Waiting['started'] | undefined {
  const found = waiting.get(key);
  waiting.delete(key);
  clearTimeout(found?.timer);
  return found?.started;
}

async function end(key: string): Promise<void> {
  await (await take(key))?.child.stop();
}

/**
 * Only such a command can be started ahead. It is sure to run our preload first, which waits at the
 * gate (see wait-at-gate.ts); any other would do its work at once.
 */
function isOneTypeScriptFile({ command }: UdfProgram, folder: string): boolean {
  const word = simpleCommands(command, folder).at(0)?.words[0];
  return word?.start === 0 && word.end === command.length && /\.m?ts$/.test(word.value ?? '');
}

/**
 * Starts Node and loads the kit for a UDF that may soon be run. None of the user's code runs until it
 * is. Returns whether a process was started; call `endUnusedUdfs` afterwards.
 *
 * This takes 75 ms of CPU time out of each UDF's task, or a tenth of a small incremental run of the
 * spouse example.
 */
export function startUdfAhead(udf: UdfProgram, place: Place): boolean {
  const key = keyOf(udf, place);
  if (waiting.has(key) || !isOneTypeScriptFile(udf, resolve(place.folder))) return false;
  waiting.set(key, {
    // If it fails to start, `startUdf` tries again and reports the error.
    started: start(udf, place, true).catch(() => undefined),
    timer: setTimeout(() => void end(key), WAITING_MS),
  });
  return true;
}

export async function endUnusedUdfs(): Promise<void> {
  await Promise.all([...waiting.keys()].map(end));
}

/** Takes over the process that was started ahead for this UDF, or else starts one. */
export async function startUdf(udf: UdfProgram, context: ProcessContext): Promise<Started> {
  let started = await take(keyOf(udf, context));
  if (!started || started.child.exited) {
    await started?.child.stop();
    started = await start(udf, context, false);
  }
  started.child.attach(context);
  return started;
}
