import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { didYouMean } from '#base/diagnostics';
import { SOURCE_ENDINGS } from '#files/formats';
import type { Input, ScriptStep } from '#language/plan';

function listInputs(folder: string): string[] {
  const inputs = join(folder, 'input');
  return existsSync(inputs) ? readdirSync(inputs).sort() : [];
}

/** The files that could give a relation its rows, best first, relative to the app. */
export function findInputs(folder: string, relation: string): Omit<Input, 'files'>[] {
  const names = listInputs(folder);
  const named = (wanted: string): string[] =>
    names
      .filter((name) => name.toLowerCase() === wanted.toLowerCase())
      .map((name) => `input/${name}`);
  const files = SOURCE_ENDINGS.flatMap((ending) => named(`${relation}${ending}`));
  const folders = named(relation).filter((path) => statSync(join(folder, path)).isDirectory());
  return [
    ...named(`init_${relation}.sh`).map((path) => ({ kind: 'script' as const, path })),
    // A folder beside a script is usually what the script reads.
    ...(files.length > 0 ? files : folders).map((path) => ({ kind: 'rows' as const, path })),
  ];
}

/** For a relation with no input: a file whose name is close to it, and is not one of the `others`. */
export function findMisnamedInput(
  folder: string,
  relation: string,
  others: readonly string[],
): string | undefined {
  const file = listInputs(folder).find((name) => {
    const [stem] = name.toLowerCase().split('.');
    return stem === relation || (!others.includes(stem) && didYouMean(stem, [relation]));
  });
  return file && `input/${file}`;
}

/** The steps that prepare the app before any other task, each with the file that it comes from. */
export function findInitSteps(folder: string): { path: string; step: ScriptStep }[] {
  return [
    { path: 'init', step: { file: 'init' } },
    { path: 'schema.sql', step: { command: 'deepdive sql <schema.sql' } },
    { path: 'input/init.sh', step: { file: 'input/init.sh' } },
  ].filter(({ path }) => statSync(join(folder, path), { throwIfNoEntry: false })?.isFile());
}
