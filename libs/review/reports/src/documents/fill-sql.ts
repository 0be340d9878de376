import { UserError } from '#base/diagnostics';
import { quoteName, quoteText } from '#base/sql';

const PARAMETER = /\{\{\s*([A-Za-z_]\w*)\s*\}\}/g;
/** SQL that was copied from a web page has these between its words. */
const NO_BREAK_SPACE = '\u00a0';
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>--.*|/\*[^]*?\*/)`,
    String.raw`(?<unsupported>[eE]'(?:[^'\\]|\\[^]|'')*'|(?<tag>\$(?:[A-Za-z_]\w*)?\$)[^]*?\k<tag>)`,
    `'(?<text>(?:[^']|'')*)'`,
    `"(?<name>(?:[^"]|"")*)"`,
    String.raw`[\w$]+`,
    NO_BREAK_SPACE,
    PARAMETER.source,
  ].join('|'),
  'g',
);

/**
 * Substitutes parameters into SQL, safely quoted. A bare `{{p}}` becomes a string literal. Inside
 * quotes it becomes part of that string or identifier.
 */
export function fillSql(sql: string, valueOf: (name: string) => string, place: string): string {
  const fill = (text: string): string =>
    text.replace(PARAMETER, (_, name: string) => valueOf(name));
  return sql.replace(TOKEN, (token: string, ...rest: unknown[]) => {
    const { comment, unsupported, text, name } = rest.at(-1) as Partial<Record<string, string>>;
    if (token === NO_BREAK_SPACE) return ' ';
    if (comment || token.search(PARAMETER) < 0) return token;
    if (unsupported) {
      throw new UserError(`${place}: a parameter cannot stand inside E'…' or $$…$$`, {
        hint: 'join it on with ||',
      });
    }
    if (name !== undefined) return quoteName(fill(name.replaceAll('""', '"')));
    // The spaces stop the literal from joining onto a word before it or a string after it.
    return ` ${quoteText(fill(text?.replaceAll("''", "'") ?? token))} `;
  });
}
