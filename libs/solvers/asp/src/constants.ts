import { AspError } from './asp-error.js';
import { IDENTIFIER, isInt32 } from './symbols/symbol.js';

const STRINGS = /"(?:[^"\\]|\\.)*"/g;
const EXTRA_FILE = '<cmd>';

function checkDefinition(definition: string): void {
  const [name, ...value] = definition.split('=');
  if (!IDENTIFIER.test(name.trim()) || !value.join('=').trim()) {
    throw new AspError('usage', `a constant is given as name=value, not as \`${definition}\``);
  }
  const numbers = definition.replace(STRINGS, '').match(/-?\b\d+\b/g);
  const wide = numbers?.find((digits) => !isInt32(Number(digits)));
  if (wide) throw new AspError('usage', `the constant ${name.trim()} is beyond 32 bits: ${wide}`);
}

/** The arguments and virtual files that pass `name=value` constants to clingo. */
export function passConstants(definitions: readonly string[]): {
  words: string[];
  files: Map<string, Uint8Array>;
} {
  definitions.forEach(checkDefinition);
  // clingo-wasm splits its command line at every space, so constants with a space go in a file.
  const spaced = definitions.filter((definition) => /\s/.test(definition));
  const words = definitions
    .filter((each) => !spaced.includes(each))
    .map((each) => `--const=${each}`);
  if (spaced.length === 0) return { words, files: new Map() };
  const text = spaced.map((definition) => `#const ${definition}. [override]\n`).join('');
  return { words: [...words, EXTRA_FILE], files: new Map([[EXTRA_FILE, Buffer.from(text)]]) };
}
