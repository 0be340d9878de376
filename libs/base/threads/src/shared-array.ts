export type NumberArray = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export interface ArrayType<Numbers extends NumberArray> {
  readonly BYTES_PER_ELEMENT: number;
  readonly prototype: Numbers;
  new (buffer: SharedArrayBuffer, byteOffset?: number, length?: number): NoInfer<Numbers>;
}

/** A zeroed typed array that threads share instead of copying. */
export function sharedArray<Numbers extends NumberArray>(
  type: ArrayType<Numbers>,
  length: number,
): Numbers {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}
