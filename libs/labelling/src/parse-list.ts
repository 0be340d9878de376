const POSTGRES_ELEMENT = /\s*(?:"((?:[^"\\]|\\.)*)"|([^,"]*?))\s*(?:,|$)/sy;
const PYTHON_ELEMENT =
  /\s*(?:u?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")|([^,'"]*?))\s*(?:,|$)/sy;

function elements(inner: string, pattern: RegExp): (string | null)[] | undefined {
  const list = [];
  for (pattern.lastIndex = 0; pattern.lastIndex < inner.trimEnd().length;) {
    const [match, ...groups] = pattern.exec(inner) ?? [];
    if (!match) return undefined;
    const bare = groups.pop();
    const quoted = groups.find((group) => group !== undefined);
    list.push(
      quoted?.replace(
        /\\(?:u(\w{4})|x(\w\w)|(.))/gs,
        (_, wide?: string, narrow?: string, plain?: string) =>
          plain ?? String.fromCharCode(parseInt(wide ?? narrow!, 16)),
      ) ?? (/^(?:NULL|None)$/.test(bare!) ? null : bare!),
    );
  }
  return list;
}

/** A list as PostgreSQL, JSON or Python writes one, or nothing if the text is none. Its brackets say which. */
export function parseList(text: string): unknown[] | undefined {
  const [, open, inner] = /^\s*(?=\{.*\}\s*$|\[.*\]\s*$)(.)(.*)\S\s*$/s.exec(text) ?? [];
  if (!open) return undefined;
  if (open === '{') {
    return inner.startsWith('{') && inner.endsWith('}') && !inner.includes('"')
      ? inner.split(/(?<=\}),/).map(parseList)
      : elements(inner, POSTGRES_ELEMENT);
  }
  try {
    return JSON.parse(text) as unknown[];
  } catch {
    return elements(inner, PYTHON_ELEMENT);
  }
}
