declare module '@pushcorn/hocon-parser' {
  export default function parse(options: { text: string; strict?: boolean }): Promise<unknown>;
}
