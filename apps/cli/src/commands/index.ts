import type { CommandModule } from '../command.js';

interface CommandEntry {
  readonly summary: string;
  readonly load: () => Promise<CommandModule>;
}

/** Every command, in the order of `--help`. Only the one that runs is loaded. */
export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  corenlp: {
    summary: 'mark up text with CoreNLP or the embedded annotator',
    load: () => import('./corenlp.js'),
  },
};
