// The commands of `deepdive` and `mindbender`, read from the commander programs that they build.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { builtLib } from './built-lib.js';

/** Loads a program's entry point, and takes the program just as it would begin to parse. */
async function programOf(root, entry) {
  const { prototype } = createRequire(join(root, 'package.json'))('commander').Command;
  const { parseAsync } = prototype;
  const taken = new Promise((resolve) => {
    prototype.parseAsync = async function () {
      resolve(this);
    };
  });
  await import(join(root, 'dist/apps/cli/src', entry));
  return taken.finally(() => (prototype.parseAsync = parseAsync));
}

const choices = (path, { argChoices = [] }) => argChoices.map((choice) => `${path} =${choice}`);
const requiredIf = (isRequired) => (isRequired ? ' (required)' : '');

function* flagLines(commandPath, option) {
  const path = `${commandPath} ${option.long ?? option.short}`;
  yield path + requiredIf(option.mandatory && option.defaultValue === undefined);
  if (option.long && option.short) yield `${path} ${option.short}`;
  if (option.required || option.optional) yield `${path} value${requiredIf(option.required)}`;
  if (option.variadic) yield `${path} value repeats`;
  if (option.envVar) yield `${path} $${option.envVar}`;
  yield* choices(`${path} value`, option);
}

function* commandLines(path, command) {
  yield path;
  for (const alias of command.aliases()) yield `${path} alias:${alias}`;
  // Commander has no getters for these three.
  if (command._defaultCommandName) yield `${path} default:${command._defaultCommandName}`;
  if (command._allowUnknownOption) yield `${path} accepts-unknown-flags`;
  if (command._passThroughOptions) yield `${path} passes-flags-through`;
  for (const option of command.options) yield* flagLines(path, option);
  for (const [index, argument] of command.registeredArguments.entries()) {
    const inner = `${path} arg${index + 1}`;
    yield `${inner}${requiredIf(argument.required)} # ${argument.name()}`;
    if (argument.variadic) yield `${inner} repeats`;
    yield* choices(inner, argument);
  }
  for (const each of command.commands) yield* commandLines(`${path} ${each.name()}`, each);
}

/** Every quoted word in a lib's code that looks like a flag. */
function flagsInCode(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'));
  const code = files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n');
  return new Set(code.match(/(?<=')(?:--[a-z]\w+|-[a-z])(?=')/gi));
}

/**
 * Commander knows nothing of the words that commands parse for themselves, so each is tried. Every
 * trial is made to fail while it is parsed, before it does anything, and the error tells whether
 * the word was understood.
 */
async function* handParsedLines(root, program) {
  const errorOf = (...words) =>
    program.parseAsync(words, { from: 'user' }).then(
      () => Promise.reject(new Error(`deepdive ${words.join(' ')} should have failed`)),
      (error) => error.message,
    );
  const find = (names) =>
    names.reduce((parent, name) => parent?.commands.find((each) => each.name() === name), program);

  const flags = flagsInCode(builtLib(root, 'sampler'));
  for (const name of ['gibbs', 'bin2text'].filter((name) => find(['sampler', name]))) {
    for (const flag of flags) {
      const error = await errorOf('sampler', name, flag);
      if (error.includes('there is no flag')) continue;
      yield `sampler ${name} ${flag}`;
      if (error.includes('has no value')) yield `sampler ${name} ${flag} value (required)`;
    }
    for (const penalty of ['l1', 'l2']) {
      const error = await errorOf('sampler', name, '--regularization', penalty, '--last');
      if (error.includes('--last')) yield `sampler ${name} --regularization value =${penalty}`;
    }
  }

  // Their help has words such as `format=tsj|tsv` and `header=1`.
  for (const names of [['query'], ['sql', 'eval'], ['diff']].filter((each) => find(each))) {
    const { description } = find(names).registeredArguments.at(-1);
    for (const [, key, values] of description.matchAll(/(\w+)=([\w|]+)/g)) {
      for (const word of values.split('|').map((value) => `${key}=${value}`)) {
        // `diff` opens the app before it parses them, so they are tried on `query`'s same parser.
        const tried = names[0] === 'diff' ? ['query'] : names;
        const error = await errorOf(...tried, 'SELECT 1', word, 'last=1');
        if (error.includes('last=1')) yield `${names.join(' ')} ${word}`;
      }
    }
  }

  const kinds = ['table', 'table-if-not-exists', 'unlogged table', 'view', 'materialized view'];
  for (const kind of find(['create']) ? kinds : []) {
    const error = await errorOf('create', ...kind.split(' '));
    if (error.includes('needs a name')) yield `create ${kind}`;
  }

  // Its help lists the pages. Its parser throws on any other word.
  const page = find(['ui'])?.registeredArguments[0];
  for (const word of page?.description.match(/\w+/g) ?? []) {
    try {
      yield `ui arg1 =${page.parseArg(word)}`;
    } catch {
      continue;
    }
  }
}

export async function* list(root) {
  const deepdive = await programOf(root, 'main.js');
  // The program itself defines only the command that is being run.
  const { COMMANDS } = await import(join(root, 'dist/apps/cli/src/commands/index.js'));
  for (const command of deepdive.commands) {
    (await COMMANDS[command.name()].load()).define(command, COMMANDS);
  }
  for (const program of [deepdive, await programOf(root, 'mindbender.js')]) {
    yield* commandLines(program.name(), program);
    // Commander adds `help` and `--help` by itself. Subcommands inherit them.
    const help = program.createHelp();
    for (const each of help.visibleCommands(program)) yield `${program.name()} ${each.name()}`;
    for (const each of help.visibleOptions(program)) yield* flagLines(program.name(), each);
  }
  for await (const line of handParsedLines(root, deepdive)) yield `deepdive ${line}`;
}
