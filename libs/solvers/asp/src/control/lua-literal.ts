import { isSymbol, type Sym } from '../symbols/symbol.js';

export type LuaValue =
  string | number | boolean | Sym | readonly LuaValue[] | { readonly [key: string]: LuaValue };

const ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r' };

/** A value as Lua source. In control.lua, `S` parses a symbol. */
export function luaLiteral(value: LuaValue): string {
  if (typeof value === 'string') return `"${value.replace(/["\\\n\r]/g, (c) => ESCAPES[c])}"`;
  if (typeof value !== 'object') return String(value);
  if (isSymbol(value)) return `S${luaLiteral(value.toString())}`;
  if (Array.isArray(value)) return `{${value.map(luaLiteral).join()}}`;
  const fields = Object.entries<LuaValue>(value as Record<string, LuaValue>);
  return `{${fields.map(([key, item]) => `[${luaLiteral(key)}]=${luaLiteral(item)}`).join()}}`;
}
