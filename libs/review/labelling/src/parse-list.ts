/** An element and the comma after it. The last group is an element without quotes. */
const POSTGRES_ELEMENT = / *(?:"((?:[^"\\]|\\.)*)"|([^,"]*?)) *(?:,|$)/sy;
const PYTHON_ELEMENT =
  /\s*(?:u?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")|([^,'"]*?))\s*(?:,|$)/sy;

function elements(inner: string, pattern: RegExp, nothing: string): (string | null)[] | undefined {
  const list = [];
  for (pattern.lastIndex = 0; pattern.lastIndex < inner.length;) {
    const [match, ...groups] = pattern.exec(inner) ?? [];
    if (!match) return undefined;
    const bare = groups.pop();
    const unescaped = groups
      .find((group) => group !== undefined)
      ?.replace(
        /\\(?:(u[\da-f]{4}|x[\da-f]{2})|(.))/gs,
        (_, code?: string, plain?: string) =>
          plain ?? String.fromCharCode(parseInt(code!.slice(1), 16)),
      );
    list.push(unescaped ?? (bare === nothing ? null : bare!));
  }
  return list;
}

/**
 * Parses a list in PostgreSQL's, JSON's or Python's syntax. Undefined if the text is not a list.
 */
export function parseList(text: string): unknown[] | undefined {
  const whole = text.trim();
  const [brackets, inner] = [whole[0] + whole.slice(1).at(-1), whole.slice(1, -1)];
  if (brackets === '{}') {
    return inner.startsWith('{') && !inner.includes('"')
      ? inner.split(/(?<=\}),/).map(parseList)
      : elements(inner, POSTGRES_ELEMENT, 'NULL');
  }
  if (brackets !== '[]') return undefined;
  try {
    return JSON.parse(whole) as unknown[];
  } catch {
    return elements(inner, PYTHON_ELEMENT, 'None');
  }
}
