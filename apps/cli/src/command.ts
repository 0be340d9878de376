import type { Command } from 'commander';

/** What each file in `commands/` exports: it adds its arguments, options and action. */
export interface CommandModule {
  readonly define: (command: Command, registry: CommandRegistry) => void;
}

export type CommandRegistry = Readonly<
  Record<string, { readonly summary: string; readonly load: () => Promise<CommandModule> }>
>;
