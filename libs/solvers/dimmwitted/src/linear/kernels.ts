import { readFileSync } from 'node:fs';
import { UserError } from '#base/diagnostics';
import { packageFile } from '#base/installation';

// Node's types leave WebAssembly out.
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => WasmMemory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export interface WasmMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): void;
}

/** An array's `byteOffset` in the memory. */
type Address = number;

type SgdRange = [loss: number, from: number, to: number, model: Address, targets: Address];

/** The exports of `assembly/kernels.ts`. They are explained in `assembly/parts/`. */
export interface Kernels {
  useLines(count: number, width: number, values: Address, starts: Address, indices: Address): void;
  dot(line: number, vector: Address): number;
  denseSgd(...values: [...SgdRange, step: number]): void;
  sparseSgd(...values: [...SgdRange, step: number, penalties: Address]): void;
  descend(
    loss: number,
    order: Address,
    first: number,
    count: number,
    coordinates: Address,
    sum: Address,
    ownSum: Address,
    squares: Address,
    peaks: Address,
    penalty: number,
  ): void;
}

/** Rows or columns as the kernels read them: see `assembly/parts/lines.ts`. */
export interface Lines {
  readonly memory: WasmMemory;
  readonly count: number;
  readonly width: number;
  readonly values: Float64Array;
  readonly sparse?: { readonly starts: Uint32Array; readonly indices: Uint32Array };
}

/** A step of SGD takes this many dense rows, so they are padded to a multiple of it. */
export const DENSE_BATCH = 4;

const PAGE_BYTES = 1 << 16;
const MOST_PAGES = 1 << 16;
/** In bytes. It keeps arrays that different threads write off each other's cache lines. */
const ALIGNMENT = 128;

/** Refuses what WebAssembly's 32-bit addresses cannot reach. */
export function checkFits(bytes: number): void {
  if (bytes < (MOST_PAGES - 1) * PAGE_BYTES) return;
  const needed = (bytes / 2 ** 30).toFixed(1);
  throw new UserError(`the data and models need ${needed} GiB or more, and train has 4 GiB`, {
    hint: 'use fewer rows, columns or replicas, or your own functions with open',
  });
}

/** Hands out zeroed arrays in a memory that the kernels and all threads share. */
export class Arena {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** The first page is reserved for the compiled module's own data. */
  private used = PAGE_BYTES;

  doubles(length: number): Float64Array {
    const address = this.reserve(8 * length);
    return new Float64Array(this.memory.buffer, address, length);
  }

  integers(length: number): Uint32Array {
    const address = this.reserve(4 * length);
    return new Uint32Array(this.memory.buffer, address, length);
  }

  private reserve(bytes: number): Address {
    const address = this.used;
    this.used += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    checkFits(this.used);
    this.memory.grow(
      Math.ceil(this.used / PAGE_BYTES) - this.memory.buffer.byteLength / PAGE_BYTES,
    );
    return address;
  }
}

export function loadKernels({ memory, count, width, values, sparse }: Lines): Kernels {
  const binary = readFileSync(packageFile('dist/libs/solvers/dimmwitted/assembly/kernels.wasm'));
  const instance = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } });
  const kernels = instance.exports as Kernels;
  const [starts, indices] = [sparse?.starts.byteOffset ?? 0, sparse?.indices.byteOffset ?? 0];
  kernels.useLines(count, width, values.byteOffset, starts, indices);
  return kernels;
}
