/**
 * The files that a relative import may mean, likeliest first. TypeScript's users often leave out
 * the extension, or write `.js` for a `.ts` file.
 */
export function importCandidates(specifier: string): string[] {
  const extensions = ['.ts', '.mts', '.js', '.mjs', '/index.ts', '/index.js'];
  if (/\.m?js$/.test(specifier)) return [specifier, specifier.replace(/js$/, 'ts')];
  return [specifier, ...extensions.map((extension) => specifier + extension)];
}
