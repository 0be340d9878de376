import { didYouMean, SourceError } from '#base/diagnostics';
import type { ModelDiagnostic } from '../sources.js';
import { tokenize } from './lexer.js';
import { parseDomain, parseExpression } from './parse-expression.js';
import type { Expression, Name, Statement } from './syntax-tree.js';
import { TokenStream } from './token-stream.js';

const OPENERS = ['type', 'distinct', 'fixed', 'random', 'origin', 'obs', 'query'];
const UNSUPPORTED = new Map([
  ['param', 'declare it `random`, with a prior'],
  ['distribution', 'write the distribution where it is used'],
]);

/** Parses a file. A statement with an error is skipped, and parsing resumes at the next one. */
export function parse(
  file: { readonly text: string; readonly offset: number },
  errors: ModelDiagnostic[],
  warnings: ModelDiagnostic[],
): Statement[] {
  const tokens = new TokenStream(tokenize(file.text, file.offset), warnings);
  const statements: Statement[] = [];
  while (tokens.peek().kind !== 'end') {
    if (tokens.accept(';')) continue;
    const start = tokens.position;
    try {
      statements.push(parseStatement(tokens));
      endStatement(tokens);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      errors.push(error);
      if (tokens.position === start) tokens.next();
      while (tokens.peek().kind !== 'end' && !OPENERS.includes(tokens.word)) tokens.next();
    }
  }
  return statements;
}

function endStatement(tokens: TokenStream): void {
  if (tokens.peek().kind === 'end') return;
  if (!OPENERS.includes(tokens.word) && tokens.word !== '#') return tokens.expect(';');
  throw new SourceError('this statement does not end', tokens.peek(-1).range, {
    hint: 'add `;` after it',
  });
}

function parseStatement(tokens: TokenStream): Statement {
  const first = tokens.peek();
  const opener = tokens.word;
  if (opener !== '#' && !OPENERS.includes(opener)) refuseOpener(tokens);
  tokens.next();
  switch (opener) {
    case 'type':
      return { kind: 'type', name: tokens.name("the type's name"), range: tokens.since(first) };
    case 'distinct': {
      const type = tokens.name('a type');
      const objects = tokens.commaSeparated(() => parseObjects(tokens));
      return { kind: 'distinct', type, objects, range: tokens.since(first) };
    }
    case 'origin': {
      const [type, name] = [tokens.type(), tokens.name("the function's name")];
      tokens.expect('(', 'write it as in `origin Aircraft Source(Blip);`');
      const parameters = [{ type: tokens.type(), name }];
      if (tokens.peek().kind === 'name') tokens.next();
      tokens.expect(')', 'an origin function has one argument');
      return { kind: 'origin', type, name, parameters, range: tokens.since(first) };
    }
    case 'fixed':
    case 'random': {
      const [type, name] = [tokens.type(), tokens.name("the function's name, after its type")];
      const parameters = tokens.parenthesized(() => tokens.parameter());
      const body = opener === 'fixed' ? parseDefinition(tokens) : parseDependency(tokens);
      return { kind: opener, type, name, parameters, body, range: tokens.since(first) };
    }
    case '#': {
      const type = tokens.name('a type');
      const origins = tokens.parenthesized(() => {
        const origin = tokens.name('an origin function');
        tokens.expect('=', 'write it as in `#Blip(Source = a)`');
        return { origin, name: tokens.name("a variable's name") };
      });
      const body = parseDependency(tokens);
      return { kind: 'number', type, origins, body, range: tokens.since(first) };
    }
    case 'obs': {
      const subject = parseExpression(tokens);
      tokens.expect('=', 'write it as in `obs Alarm = true;`');
      return { kind: 'obs', subject, value: parseExpression(tokens), range: tokens.since(first) };
    }
    default: {
      const start = tokens.peek();
      const subject = parseExpression(tokens);
      const domain = tokens.accept('for') ? parseDomain(tokens) : undefined;
      return { kind: 'query', subject, domain, range: tokens.since(start) };
    }
  }
}

function refuseOpener(tokens: TokenStream): never {
  const { kind, text, range } = tokens.peek();
  const hint = kind === 'name' ? UNSUPPORTED.get(text.toLowerCase()) : undefined;
  if (hint) throw new SourceError(`\`${text}\` statements are not supported`, range, { hint });
  const openers = `one starts with \`#\`, ${OPENERS.map((word) => `\`${word}\``).join(', ')}`;
  return tokens.unexpected('a statement', didYouMean(text, OPENERS) ?? openers);
}

function parseObjects(tokens: TokenStream): { name: Name; count?: number } {
  const name = tokens.name("an object's name");
  if (!tokens.accept('[')) return { name };
  if (tokens.peek().kind !== 'number' || !/^\d{1,6}$/.test(tokens.peek().text)) {
    tokens.unexpected('a whole number below a million');
  }
  const count = Number(tokens.next().text);
  tokens.expect(']');
  return { name, count };
}

function parseDefinition(tokens: TokenStream): Expression | undefined {
  if (tokens.word === ';') return undefined;
  tokens.expect('=', 'a fixed function is defined by `=`, and a random one by `~`');
  return parseExpression(tokens);
}

function parseDependency(tokens: TokenStream): Expression {
  tokens.expect('~', 'write `~` and then a distribution, an `if`, a `case` or a value');
  return parseExpression(tokens);
}
