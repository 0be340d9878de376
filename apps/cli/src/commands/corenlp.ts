import type { Command } from 'commander';

export function define(command: Command): void {
  command.description('Marks up text with CoreNLP or the embedded annotator.');
}
