import { parseAnnotations } from './parse-annotations.js';
import type { ExpressionParser } from './parse-expression.js';
import { parseCount } from './parse-type.js';
import type {
  AnnotationUse,
  Connective,
  Expression,
  Head,
  HeadTerm,
  StatementOf,
  Tail,
} from './syntax-tree.js';
import type { TokenStream } from './token-stream.js';

type Parsed<Kind extends 'rule' | 'call' | 'inference' | 'query'> = Omit<
  StatementOf<Kind>,
  'annotations' | 'range'
>;

const CONNECTIVES = new Map<string, Connective>([
  [',', 'imply'],
  ['=>', 'imply'],
  ['v', 'or'],
  ['^', 'and'],
  ['=', 'equal'],
]);
const HEAD_FORMS =
  'a head is `a(x)`, `a(x), b(x) => c(x)`, or atoms joined by one of `v`, `^`, `=`';

/** Parses one rule, function call or query. */
export class RuleParser {
  constructor(
    private readonly input: TokenStream,
    private readonly expressions: ExpressionParser,
  ) {}

  call(): Parsed<'call'> {
    const target = this.input.name("a relation's name", 'write `relation += function(…) :- ….`');
    this.input.next();
    const head = this.head();
    const atoms = head.terms.flatMap(({ value }): Expression[] =>
      value.kind === 'variable'
        ? [
            {
              kind: 'call',
              name: { text: value.name, range: value.range },
              args: [],
              range: value.range,
            },
          ]
        : [],
    );
    if (!this.input.at('.') || atoms.length < head.terms.length) {
      return { kind: 'call', target, head, tail: this.tail(':-') };
    }
    return {
      kind: 'call',
      target,
      head: { ...head, terms: [] },
      tail: { bodies: [atoms] },
      whole: true,
    };
  }

  rule(annotations: readonly AnnotationUse[]): Parsed<'rule'> | Parsed<'inference'> {
    const { input } = this;
    const weighted = annotations.some(({ name }) => name === 'weight' || name === 'hard');
    const first = this.signedHead();
    const atomFollows = input.at('!', 1) || (input.atName(1) && input.at('(', 2));
    if (input.at('=') && !first.negated && !(weighted && atomFollows)) {
      input.next();
      const label = this.expressions.expression();
      const truthiness = input.accept('@') ? this.expressions.expression() : undefined;
      return { kind: 'rule', head: first.head, label, truthiness, tail: this.tail(':-') };
    }
    const connective = CONNECTIVES.get(input.word()) ?? 'istrue';
    if (connective === 'istrue' && !weighted && !first.negated) {
      return { kind: 'rule', head: first.head, tail: this.tail(':-') };
    }
    const heads = [first].concat(this.otherHeads(connective)).map(({ head, negated }) => {
      const args = head.terms.map(({ value }) => value);
      return { negated, atom: { kind: 'call', name: head.name, args, range: head.range } as const };
    });
    return { kind: 'inference', connective, heads, tail: this.tail(':-') };
  }

  query(): Parsed<'query'> {
    const { input } = this;
    const tailAt = (ahead: number): boolean =>
      ['?-', '|'].includes(input.word(input.at('*', ahead) ? ahead + 1 : ahead));
    let terms: HeadTerm[] = [];
    if (input.at('(') && tailAt(input.closing(0) + 1)) {
      terms = input.parenthesized('values', () => this.term());
    } else if (!tailAt(0)) terms = input.separated(',', () => this.term());
    return { kind: 'query', terms, tail: this.tail('?-') };
  }

  private otherHeads(connective: Connective): { head: Head; negated: boolean }[] {
    const { input } = this;
    const separator = connective === 'imply' ? ',' : input.word();
    const heads = [];
    while (connective !== 'istrue' && input.accept(separator)) heads.push(this.signedHead());
    if (connective === 'imply') {
      input.expect('=>', HEAD_FORMS);
      heads.push(this.signedHead());
    }
    if (CONNECTIVES.has(input.word())) input.unexpected('`:-`', HEAD_FORMS);
    return heads;
  }

  private signedHead(): { head: Head; negated: boolean } {
    const { input } = this;
    const negated = input.accept('!') || (input.atName(1) && input.acceptAnyCase('not'));
    if (input.at('Multinomial') && input.atName(2) && input.at('(', 3)) {
      const hint = 'join the variables with `^`: `@weight(t1, t2) tag(a, t1) ^ tag(b, t2) :- ….`';
      input.abandon(
        'old-multinomial',
        input.peek().range,
        '`Multinomial` is no longer DDlog',
        hint,
      );
    }
    return { negated, head: this.head() };
  }

  private head(): Head {
    const { input } = this;
    const isComment = input.at('%') || (input.at('-') && input.at('-', 1));
    const hint = isComment ? 'a comment starts with `#`' : 'write `name(…)`';
    const name = input.name("a relation's name", hint);
    const terms = input.parenthesized('columns', () => this.term());
    return { name, terms, range: input.since(name) };
  }

  private term(): HeadTerm {
    const annotations = parseAnnotations(this.input, this.expressions);
    return { annotations, value: this.expressions.expression() };
  }

  private tail(separator: ':-' | '?-'): Tail {
    const { input } = this;
    const distinct = input.at('*') ? input.next().range : undefined;
    const limit = input.accept('|') ? parseCount(input, 'a limit is written `| 10`') : undefined;
    input.expect(
      separator,
      separator === '?-'
        ? 'a query is `?- body.` or `values ?- body.`'
        : 'a rule is `head(…) :- body.`, and a declaration gives each column a type',
    );
    return { distinct, limit, bodies: this.expressions.bodies() };
  }
}
