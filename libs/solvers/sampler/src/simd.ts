import { readFileSync } from 'node:fs';
import { packageFile } from '#base/installation';
import type { ArrayType, NumberArray } from '#base/threads';

// Node's types leave WebAssembly out.
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => WasmMemory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (
    module: object,
    imports: object,
  ) => { exports: Record<string, (...values: number[]) => number> };
};

/** A `WebAssembly.Memory`, which is all that SIMD code can address. Threads share it. */
export interface WasmMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

const PAGE = 2 ** 16;
/** The usable bytes. Addresses have 32 bits, and some room goes to constants and to padding. */
export const MEMORY_BYTES = 2 ** 32 - 2 ** 24;

export function createMemory(): WasmMemory {
  return new WebAssembly.Memory({ initial: 1, maximum: 2 ** 32 / PAGE, shared: true });
}

/** A zeroed array, whose `byteOffset` is its address. */
export function arrayIn<Numbers extends NumberArray>(
  memory: WasmMemory,
  type: ArrayType<Numbers>,
  length: number,
): Numbers {
  const address = PAGE * memory.grow(Math.ceil((length * type.BYTES_PER_ELEMENT) / PAGE));
  return new type(memory.buffer, address, length);
}

const modules = new Map<string, object>();

/** The functions of `assembly/NAME.ts`. */
export function loadSimd<Name extends string>(
  name: string,
  memory: WasmMemory,
): Record<Name, (...values: number[]) => number> {
  const path = packageFile(`dist/libs/solvers/sampler/assembly/${name}.wasm`);
  const module = modules.get(name) ?? new WebAssembly.Module(readFileSync(path));
  modules.set(name, module);
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}
