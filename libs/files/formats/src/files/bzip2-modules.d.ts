declare module 'unbzip2-stream' {
  export default function unbzip2(): NodeJS.ReadWriteStream;
}

declare module 'libbzip2-wasm' {
  export interface Bzip2 {
    compressBZ2(
      bytes: Uint8Array,
      blockSize: number,
      workFactor: number,
    ): { error: number; errorMsg: string; output: Uint8Array; delete(): void };
  }
  export default function load(): { then(ready: (module: Bzip2) => void): void };
}
