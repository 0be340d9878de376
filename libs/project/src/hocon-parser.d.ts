declare module '@pushcorn/hocon-parser' {
  export default function parse(options: {
    text: string;
    url?: string;
    /** `context` reads `text`, and leaves `url` to say where included files are. */
    source?: 'context';
    strict?: boolean;
  }): Promise<unknown>;
}
