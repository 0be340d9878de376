import { Argument, Command } from 'commander';
import { planApp, requireAppFolder } from '#store/project';
import type { CommandRegistry } from '../command.js';

const BASH = `_deepdive() {
  local IFS=$'\\n'
  COMPREPLY=($(deepdive completion words -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _deepdive deepdive`;

const ZSH = `(( $+functions[compdef] )) || { autoload -U compinit && compinit -i }
_deepdive() {
  local -a found=(\${(f)"$(deepdive completion words -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  compadd -a found || _files
}
compdef _deepdive deepdive`;

const SCRIPTS: Record<string, string> = { bash: BASH, zsh: ZSH };

/**
 * The names in the app that can complete an argument called `targets`, `relation` or `function`.
 */
async function namesFor(argument: string): Promise<string[]> {
  if (!['targets', 'relation', 'function'].includes(argument)) return [];
  const { program, tasks, pipelines } = await planApp(requireAppFolder());
  if (argument === 'function') return program.functions.map(({ name }) => name);
  const relations = program.relations.map(({ name }) => name);
  if (argument === 'relation') return relations;
  return [...relations, ...tasks.map(({ name }) => name), ...pipelines.keys()];
}

async function candidates(
  registry: CommandRegistry,
  typed: string[],
  partial: string,
): Promise<readonly string[]> {
  const [first, ...rest] = typed.filter((word) => !word.startsWith('-'));
  if (first === undefined || first === 'help') return Object.keys(registry);
  if (!Object.hasOwn(registry, first)) return [];
  let command = new Command(first);
  (await registry[first].load()).define(command, registry);
  for (let next; (next = command.commands.find((sub) => sub.name() === rest[0])); rest.shift()) {
    command = next;
  }
  if (partial.startsWith('-'))
    return [...command.options.flatMap(({ long }) => long ?? []), '--help'];
  const option = command.options.find(({ long, required }) => required && long === typed.at(-1));
  if (option) return option.argChoices ?? [];
  const { registeredArguments: all, commands } = command;
  const argument = all.at(rest.length) ?? all.find(({ variadic }) => variadic);
  const subcommands = rest.length === 0 ? commands.map((sub) => sub.name()) : [];
  return [...subcommands, ...(argument?.argChoices ?? (await namesFor(argument?.name() ?? '')))];
}

export function define(command: Command, registry: CommandRegistry): void {
  command
    .description(
      'Prints a script that completes commands, flags and the names in an app. In ~/.bashrc:\n  source <(deepdive completion bash)',
    )
    .addArgument(new Argument('<shell>').choices(Object.keys(SCRIPTS)))
    .action((shell: string) => console.log(SCRIPTS[shell]));
  command.command('words [words...]', { hidden: true }).action(async (words: string[]) => {
    const partial = words.at(-1) ?? '';
    const all = await candidates(registry, words.slice(0, -1), partial);
    for (const word of all) if (word.startsWith(partial)) console.log(word);
  });
}
