// A function reaches a thread as its source text, so it must need nothing but that text.
import { runInNewContext } from 'node:vm';
import { parse, type Program } from 'acorn';
import { analyze, type Scope } from 'eslint-scope';
import { UserError } from '#base/diagnostics';
import { NAMING_SHIM, type UserFunction } from './revive-function.js';

let languageGlobals: ReadonlySet<string> | undefined;

/**
 * Parses a function's source. A method's source is not an expression, so it is put in an object.
 */
function parseFunction(text: string): { source: string; tree: Program } | undefined {
  for (const source of [`(${text})`, `Object.values({${text}})[0]`]) {
    try {
      return { source, tree: parse(source, { ecmaVersion: 'latest', ranges: true }) };
    } catch {
      continue;
    }
  }
}

/** Whether `fn` uses `this`, leaving aside the functions and classes in it that have their own. */
function usesThis(scope: Scope, fn: Scope['block']): boolean {
  const hasOwn = ({ type, block }: Scope): boolean =>
    type.startsWith('class-') || (block !== fn && block.type.startsWith('Function'));
  return scope.thisFound || scope.childScopes.some((each) => !hasOwn(each) && usesThis(each, fn));
}

function namesFromOutside(tree: Program): string[] {
  languageGlobals ??= new Set(runInNewContext('Object.getOwnPropertyNames(globalThis)') as []);
  const [outside] = analyze(tree as Parameters<typeof analyze>[0], {
    ecmaVersion: 2025,
    impliedStrict: true,
  }).scopes;
  const names = outside.through
    .map(({ identifier }) => identifier.name)
    .filter((name) => name === 'globalThis' || !languageGlobals?.has(name))
    .filter((name) => name !== NAMING_SHIM);
  if (usesThis(outside, outside.childScopes[0].block)) names.push('this');
  return [...new Set(names)];
}

/** An expression that makes the same function on another thread. */
export function sendableSource(fn: UserFunction, title: string): string {
  const text = Function.prototype.toString.call(fn);
  const parsed = parseFunction(text);
  if (!parsed) {
    const reason = /\[native code\]\s*\}$/.test(text)
      ? 'it is bound or built in, and so has no source text'
      : 'its source text does not stand alone';
    throw new UserError(`${title} cannot be sent to a thread: ${reason}`, {
      hint: "write it as a plain function, or use modelReplication 'single-thread'",
    });
  }
  const names = namesFromOutside(parsed.tree).map((name) => `\`${name}\``);
  if (names.length === 0) return parsed.source;
  throw new UserError(
    `${title} cannot be sent to a thread: it uses ${names.join(', ')} from outside itself`,
    {
      hint:
        'pass values as exec(handle, shared) and define functions inside it, ' +
        "or use modelReplication 'single-thread'",
    },
  );
}
