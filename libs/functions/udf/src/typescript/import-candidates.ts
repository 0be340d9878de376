/** The files that a relative import may mean, as TypeScript's users write them, likeliest first. */
export function importCandidates(specifier: string): string[] {
  const endings = ['.ts', '.mts', '.js', '.mjs', '/index.ts', '/index.js'];
  if (/\.m?js$/.test(specifier)) return [specifier, specifier.replace(/js$/, 'ts')];
  return [specifier, ...endings.map((ending) => specifier + ending)];
}
