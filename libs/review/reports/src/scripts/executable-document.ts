import { UserError } from '#base/diagnostics';

/**
 * The bash that prints a document in which `<$ commands $>` are run and `<$= words $>` echoed. With
 * `expand`, variables in its text are filled in too.
 */
export function documentAsBash(text: string, file: string, expand: boolean): string {
  const pieces = text.split(/<\$([^]*?)\$>/);
  if (pieces.at(-1)!.includes('<$')) {
    const line = text.slice(0, text.lastIndexOf('<$')).split('\n').length;
    throw new UserError(`${file}:${line}: this <$ has no $>`);
  }
  // Each piece of code needs a newline after it. To keep bash's line numbers equal to the
  // document's, one later newline of the text is written as an escape for each that we add. `owed`
  // counts those.
  let owed = 0;
  const literal = (piece: string): string =>
    piece.replaceAll("'", `'\\''`).replace(/\n/g, () => (owed > 0 && owed-- ? `'$'\\n''` : '\n'));
  const commands = pieces.map((piece, at) => {
    if (at % 2 === 1) {
      owed++;
      return `${piece.replace(/^=/, 'echo -n ')}\n`;
    }
    if (!expand) return `printf %s '${literal(piece)}'; `;
    return `IFS= read -r -d '' dd_text <<DD_END || true\n${piece} \nDD_END\nprintf %s "\${dd_text%??}"; `;
  });
  return `set -e; ${commands.join('')}`;
}
