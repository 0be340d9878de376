/** A message of clingo's, without the stack of any Lua that it passed through. */
export function withoutLuaStack(message: string): string {
  return message
    .replace(/\nstack traceback:(\n\s+.*)*/g, '')
    .replace(/^<control>:\d+: /, '')
    .replaceAll('  RuntimeError: ', '  ')
    .trimEnd();
}
