import { didYouMean, SourceError } from '#base/diagnostics';
import type { ModelFunction, Signature, Type } from '../model.js';
import type { Name, StatementOf } from '../syntax/syntax-tree.js';
import { BUILT_IN_TYPES } from './types.js';

export type Meaning =
  | { readonly kind: 'function'; readonly callee: number }
  /** `count` is set for an array of objects, whose first has the number `index`. */
  | {
      readonly kind: 'object';
      readonly type: Type;
      readonly index: number;
      readonly count?: number;
    };

/** The model's symbol table. Statements may come in any order, so names are collected first. */
export class Declarations {
  /** Each declared type's named objects. */
  readonly objects = new Map<Type, string[]>();
  readonly openTypes: Type[] = [];
  readonly functions: (Signature & Pick<ModelFunction, 'kind'>)[] = [];
  readonly meanings = new Map<string, Meaning>();

  addType({ text, range }: Name): void {
    if (this.objects.has(text) || BUILT_IN_TYPES.includes(text)) {
      throw new SourceError(`there is already a type \`${text}\``, range);
    }
    this.objects.set(text, []);
  }

  addObjects(statement: StatementOf<'distinct'>): void {
    const type = this.objectType(statement.type);
    const names = this.objects.get(type)!;
    for (const { name, count } of statement.objects) {
      this.add(name, { kind: 'object', type, index: names.length, count });
      if (count === undefined) names.push(name.text);
      else for (let i = 0; i < count; i++) names.push(`${name.text}[${i}]`);
    }
  }

  addFunction(kind: ModelFunction['kind'], name: Name, takes: readonly Name[], gives: Name): void {
    const parameters = takes.map((type) =>
      kind === 'origin' ? this.objectType(type) : this.type(type),
    );
    const type = this.type(gives);
    this.add(name, { kind: 'function', callee: this.functions.length });
    this.functions.push({ kind, name: name.text, parameters, type, range: name.range });
  }

  /** The index in `functions` of the function with this name, if there is one. */
  callee(name: string): number | undefined {
    const meaning = this.meanings.get(name);
    return meaning?.kind === 'function' ? meaning.callee : undefined;
  }

  type({ text, range }: Name): Type {
    const type = text.replace(/^NaturalNum(?=\[|$)/, 'Integer');
    const base = type.replaceAll('[]', '');
    if (this.objects.has(base) || BUILT_IN_TYPES.includes(base)) return type;
    if (['Character', 'Set', 'Map'].includes(base)) {
      const hint = `the built-in types are ${BUILT_IN_TYPES.join(', ')}, and arrays`;
      throw new SourceError(`the type \`${base}\` is not supported`, range, { hint });
    }
    const hint = didYouMean(base, [...this.objects.keys(), ...BUILT_IN_TYPES]);
    throw new SourceError(`there is no type \`${base}\``, range, {
      hint: hint ?? `declare it: \`type ${base};\``,
    });
  }

  objectType(name: Name): Type {
    if (this.objects.has(this.type(name))) return name.text;
    throw new SourceError(`\`${name.text}\` is built in, and has no objects`, name.range, {
      hint: 'use a type that a `type` statement declares',
    });
  }

  private add({ text, range }: Name, meaning: Meaning): void {
    if (this.meanings.has(text)) {
      throw new SourceError(`\`${text}\` is already declared`, range, {
        hint: 'each object and function needs a name of its own; overloading is not supported',
      });
    }
    this.meanings.set(text, meaning);
  }
}
