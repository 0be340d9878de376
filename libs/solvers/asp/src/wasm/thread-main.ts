// The thread that clingo runs on. clingo's whole life is one synchronous call, so this thread's
// event loop never runs meanwhile.
import { readFileSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { decodeProgram } from './decode-program.js';
import { instantiate, type OpenFile } from './instantiate.js';
import {
  Flag,
  SPACE_STAND_IN,
  type Assignment,
  type ThreadMessage,
  type Stream,
  type Trouble,
} from './messages.js';
import { pipeWriter } from './pipe.js';

const {
  words,
  program = '',
  files,
  ignoresCurrentFolder,
  memoryLimit,
  pipes,
  requests,
  flags,
} = workerData as Assignment;
const report = (message: ThreadMessage): void => parentPort!.postMessage(message);
/** Files already read, by path. clingo opens each twice, and a named pipe can be read only once. */
const programs = new Map<string, Uint8Array | undefined>();
/** The path under which each file was first included, by its device and inode. */
const included = new Map<string, string>();
/** The last path opened, if nothing has been read since. */
let unread: string | undefined;

function reportTrouble(trouble: Trouble): void {
  requests.postMessage(trouble);
  report({ kind: 'waiting' });
}

function output(stream: Stream): OpenFile {
  const write = pipeWriter(pipes[stream], () => report({ kind: 'waiting' }));
  return {
    write(bytes) {
      write(bytes);
      if (Atomics.exchange(flags, Flag.announced, 1) === 0) report({ kind: 'output' });
    },
  };
}

/** A file that reads as `bytes`, followed by what each call of `more` returns. */
function input(bytes: Uint8Array, more?: () => Uint8Array): OpenFile {
  let at = 0;
  return {
    read(most) {
      unread = undefined;
      if (more && at === bytes.length) [bytes, at] = [more(), 0];
      return bytes.subarray(at, (at = Math.min(at + most, bytes.length)));
    },
  };
}

let requestsTaken = 0;

function nextRequest(): Uint8Array {
  programs.clear();
  included.clear();
  unread = undefined;
  report({ kind: 'waiting' });
  while (Atomics.load(flags, Flag.requests) === requestsTaken) {
    Atomics.wait(flags, Flag.requests, requestsTaken);
  }
  requestsTaken = (requestsTaken + 1) | 0;
  const request = Buffer.from(receiveMessageOnPort(requests)!.message as string);
  return Buffer.concat([Buffer.from(`${request.length}\n`), request]);
}

function readProgram(path: string): Uint8Array | undefined {
  if (ignoresCurrentFolder && !isAbsolute(path)) return undefined;
  try {
    return decodeProgram(readFileSync(path), path);
  } catch (error) {
    const { code, message, hint } = error as { code?: string; message: string; hint?: string };
    // clingo tries several folders for an include, and says so itself if none has the file.
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    const reason = code === 'EISDIR' ? 'it is a folder' : message;
    const problem = code === 'program' ? message : `cannot read ${path}: ${reason}`;
    reportTrouble({ kind: 'unreadable', message: problem, hint });
    return undefined;
  }
}

const INTERRUPT_STATES = [Buffer.from('0'), Buffer.from('1')];
/** Virtual files that control.lua opens to talk to the host. */
const DEVICES = new Map<string, OpenFile>([
  ['<requests>', input(new Uint8Array(), nextRequest)],
  ['<replies>', output('replies')],
  ['<interrupt>', { read: () => INTERRUPT_STATES[Atomics.load(flags, Flag.interrupt)] }],
]);

/**
 * Whether this file was already included under another path. Native clingo includes a file once,
 * however its path is spelt, but clingo-wasm compares only the paths.
 */
function isIncludedByAnotherPath(path: string): boolean {
  const { dev, ino } = statSync(path, { bigint: true });
  const file = `${dev} ${ino}`;
  if (!included.has(file)) included.set(file, path);
  return included.get(file) !== path;
}

function open(name: string, writing: boolean): OpenFile | undefined {
  if (DEVICES.has(name) || writing) return DEVICES.get(name);
  const path = name.replaceAll(SPACE_STAND_IN, ' ');
  if (files?.has(path)) return input(files.get(path)!);
  if (!programs.has(path)) programs.set(path, readProgram(path));
  const bytes = programs.get(path);
  if (!bytes) return undefined;
  // The parser opens a file twice in a row, first only to check that it exists. A Lua script opens
  // it once, and must get its contents even if it was included before.
  const isForParser = unread === path;
  unread = path;
  return input(isForParser && isIncludedByAnotherPath(path) ? new Uint8Array() : bytes);
}

const run = await instantiate({
  stdout: output('stdout'),
  stderr: output('stderr'),
  open,
  memoryLimit: memoryLimit * 2 ** 20,
  onMemoryRefused: () => reportTrouble({ kind: 'memory-refused' }),
});
report({ kind: 'started' });
// --fast-exit skips clingo's clean-up, since ending the thread frees everything.
report({ kind: 'exit', status: run(program, ['--fast-exit', ...words].join(' ')) });
