import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { repairCode, repairMemory } from './repair-build.js';

/** What clingo reads from or writes to. */
export interface OpenFile {
  /** Up to `most` bytes; none at the end. */
  read?(most: number): Uint8Array;
  write?(bytes: Uint8Array): void;
}

/** The files and memory that clingo is given. It has no other access to the machine. */
export interface System {
  readonly stdout: OpenFile;
  readonly stderr: OpenFile;
  open(path: string, writing: boolean): OpenFile | undefined;
  /** In bytes. */
  readonly memoryLimit: number;
  onMemoryRefused(): void;
}

type Import = (...values: number[]) => number | boolean;
type Imports = Record<string, Record<string, Import>>;
interface Loaded {
  ccall(name: 'run', result: 'number', types: string[], values: string[]): number;
}
type Loader = (hooks: {
  instantiateWasm(imports: Imports, done: (instance: object) => void): void;
}) => Promise<Loaded>;

interface WasmMemory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: Imports) => { exports: Record<string, object> };
  Memory: new () => WasmMemory;
};

const BAD_DESCRIPTOR = 8;
const NO_SUCH_FILE = 44;
const ACCESS_MODE = 3;
const PAGE_BYTES = 2 ** 16;
/** Our file descriptors start above any that Emscripten's own file system uses. */
const FIRST_DESCRIPTOR = 5000;

/** Replacements for Emscripten's system calls, by name. Each is made from the original. */
function systemCalls(
  system: System,
  heap: () => Buffer,
): Record<string, (original: Import) => Import> {
  const files = new Map([
    [1, system.stdout],
    [2, system.stderr],
  ]);
  let nextDescriptor = FIRST_DESCRIPTOR;

  /** The buffer that an `iovec`, an address and a length, describes. */
  function vector(vectors: number, index: number): Buffer {
    const memory = heap();
    const start = memory.readUInt32LE(vectors + 8 * index);
    return memory.subarray(start, start + memory.readUInt32LE(vectors + 8 * index + 4));
  }

  return {
    ___syscall_openat: () => (_folder, path, flags) => {
      const name = heap().toString('utf8', path, heap().indexOf(0, path));
      const file = system.open(name, (flags & ACCESS_MODE) !== 0);
      if (!file) return -NO_SUCH_FILE;
      files.set(nextDescriptor, file);
      return nextDescriptor++;
    },
    _fd_close: () => (descriptor) => (files.delete(descriptor) ? 0 : BAD_DESCRIPTOR),
    _fd_read: () => (descriptor, vectors, count, result) => {
      const file = files.get(descriptor);
      if (!file?.read) return BAD_DESCRIPTOR;
      // Fill only one buffer: a read may return less than was asked, and a second could block.
      let target = vector(vectors, 0);
      if (target.length === 0 && count > 1) target = vector(vectors, 1);
      const bytes = file.read(target.length);
      target.set(bytes);
      heap().writeUInt32LE(bytes.length, result);
      return 0;
    },
    _fd_write: () => (descriptor, vectors, count, result) => {
      const file = files.get(descriptor);
      if (!file?.write) return BAD_DESCRIPTOR;
      let total = 0;
      for (let i = 0; i < count; i++) {
        const bytes = vector(vectors, i);
        if (bytes.length > 0) file.write(bytes);
        total += bytes.length;
      }
      heap().writeUInt32LE(total, result);
      return 0;
    },
    _emscripten_resize_heap: (resize) => (bytes) => {
      if (bytes >>> 0 <= system.memoryLimit && resize(bytes)) return true;
      system.onMemoryRefused();
      return false;
    },
  };
}

/**
 * Keeps the memory within `limit`. Emscripten grows it by up to a fifth more than clingo asked for,
 * and clingo would go on to use all of that.
 */
function capGrowth(memory: WasmMemory, limit: number): void {
  const grow = memory.grow.bind(memory);
  const room = (): number => Math.ceil((limit - memory.buffer.byteLength) / PAGE_BYTES);
  memory.grow = (pages) => grow(Math.min(pages, room()));
}

/**
 * Loads clingo on `system`, and returns its `main`. This calls clingo-wasm's Emscripten loader
 * directly, because the package's own entry point has no files and no memory limit, and holds all
 * output back until the end.
 */
export async function instantiate(
  system: System,
): Promise<(program: string, commandLine: string) => number> {
  const require = createRequire(import.meta.url);
  const load = require('clingo-wasm/src/clingo.js') as Loader;
  const code = repairCode(readFileSync(require.resolve('clingo-wasm/src/clingo.wasm')));
  let memory: WasmMemory;
  let view = Buffer.alloc(0);
  // Growing the memory empties every view of it.
  const heap = (): Buffer => (view.length > 0 ? view : (view = Buffer.from(memory.buffer)));

  const loaded = await load({
    instantiateWasm(imports, done) {
      const [table] = Object.values(imports);
      for (const [name, replace] of Object.entries(systemCalls(system, heap))) {
        // The keys are minified, and the functions' names are not.
        const key = Object.keys(table).find((each) => table[each].name === name);
        if (!key) throw new Error(`this version of clingo-wasm has no ${name}`);
        table[key] = replace(table[key]);
      }
      const instance = new WebAssembly.Instance(new WebAssembly.Module(code), imports);
      memory = Object.values(instance.exports).find((each) => each instanceof WebAssembly.Memory)!;
      repairMemory(heap());
      capGrowth(memory, system.memoryLimit);
      done(instance);
    },
  });

  return (program, commandLine) => {
    try {
      return loaded.ccall('run', 'number', ['string', 'string'], [program, commandLine]);
    } catch (error) {
      const { name, status } = error as { name?: string; status: number };
      if (name === 'ExitStatus') return status;
      throw error;
    }
  };
}
