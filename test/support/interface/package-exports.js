// What package.json offers: its `bin`s, and each export path with its values and types. Values are
// found by importing the path, and their shapes by TypeScript's checker, from the .d.ts files.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

// Importing it would first scan its megabytes of CommonJS for names.
const ts = createRequire(import.meta.url)('typescript');
const { ModifierFlags, ObjectFlags, SignatureKind, SymbolFlags, TypeFlags } = ts;

/** Callers never write an instance of a class themselves, even where they pass one. */
const isGiven = (type, isInput) => isInput && !type.isClass();

/** Lists the exports of one path. */
class ExportLister {
  lines = new Set();
  /** An exported type is listed under its own name, and any other wherever it is used. */
  #exportedTypes = new Map();
  #listedTypes = new Set();

  constructor(program, file, valueNames) {
    const checker = (this.checker = program.getTypeChecker());
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    const symbols = checker
      .getExportsOfModule(module)
      .map((each) => [
        each.name,
        each.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each,
      ]);
    for (const [name, symbol] of symbols.filter(([, { flags }]) => flags & SymbolFlags.Type)) {
      this.lines.add(`type ${name}`);
      this.#exportedTypes.set(checker.getDeclaredTypeOfSymbol(symbol), name);
    }
    for (const [name, symbol] of symbols.filter(([name]) => valueNames.includes(name))) {
      this.lines.add(`value ${name}`);
      this.#visit(`value ${name}`, checker.getTypeOfSymbol(symbol), false, []);
    }
    for (const type of this.#exportedTypes.keys()) {
      if (!this.#listedTypes.has(type)) this.#visitExported(type, false);
    }
  }

  #visitExported(type, isInput) {
    const path = `type ${this.#exportedTypes.get(type)} ${isGiven(type, isInput) ? 'input' : 'output'}`;
    if (this.lines.has(path)) return;
    this.lines.add(path);
    this.#listedTypes.add(type);
    this.#expand(path, type, isGiven(type, isInput), [type]);
  }

  /** `outer` holds the types that this one is inside, so that a recursive type ends. */
  #visit(path, type, isInput, outer) {
    const named = [type, type.target, type.getNonNullableType()].find((each) =>
      this.#exportedTypes.has(each),
    );
    if (named) this.#visitExported(named, isInput);
    else if (!outer.includes(type))
      this.#expand(path, type, isGiven(type, isInput), [...outer, type]);
  }

  #expand(path, type, isInput, outer) {
    const { checker } = this;
    if (type.isLiteral()) return void this.lines.add(`${path} =${type.value}`);
    if (type.isUnion()) return this.#expandUnion(path, type, isInput, outer);
    if (type.isTypeParameter()) {
      const bound = type.getConstraint();
      return bound && this.#visit(path, bound, isInput, outer);
    }
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return;
    // An array, a promise or a record is listed as its items are.
    const items = [
      ...(type.objectFlags & ObjectFlags.Reference ? checker.getTypeArguments(type) : []),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ];
    for (const item of items) if (!item.isThisType) this.#visit(path, item, isInput, outer);
    if (checker.isTupleType(type)) return;
    for (const member of type.getProperties().filter((each) => this.#isPublic(each))) {
      const isOptional = member.flags & SymbolFlags.Optional;
      // The checker writes `Symbol.iterator` as `__@iterator@12`.
      const inner = `${path} .${member.name.replace(/^__@(\w+)@\d+$/, '[$1]')}`;
      this.#add(inner, isInput, isOptional);
      this.#visit(inner, checker.getTypeOfSymbol(member), isInput, outer);
    }
    this.#expandCalls(path, type, SignatureKind.Call, isInput, outer);
    this.#expandCalls(`${path} new`, type, SignatureKind.Construct, isInput, outer);
  }

  #expandUnion(path, union, isInput, outer) {
    const { checker } = this;
    // The checker flattens `Sym | string` into Sym's variants and string, so Sym is looked for.
    const included = [...this.#exportedTypes.keys()].filter(
      (each) =>
        each !== union && each.isUnion() && each.types.every((t) => union.types.includes(t)),
    );
    for (const each of included) this.#visitExported(each, isInput);
    for (const variant of union.types) {
      if (included.some((each) => each.types.includes(variant))) continue;
      const isInline = variant.flags & TypeFlags.Object && !this.#exportedTypes.has(variant);
      const tag = isInline
        ? variant.getProperties().find((each) => checker.getTypeOfSymbol(each).isStringLiteral())
        : undefined;
      const inner =
        tag && this.#isPublic(tag)
          ? `${path} {${tag.name}=${checker.getTypeOfSymbol(tag).value}}`
          : path;
      if (inner !== path) this.lines.add(inner);
      this.#visit(inner, variant, isInput, outer);
    }
  }

  /** Callers give a function's arguments and get its result. For a callback it is the reverse. */
  #expandCalls(path, type, kind, isCallback, outer) {
    const { checker } = this;
    const overloads = checker
      .getSignaturesOfType(type, kind)
      .filter(({ declaration }) => !declaration || this.#isPublicDeclaration(declaration));
    const fewest = Math.min(...overloads.map((each) => each.minArgumentCount));
    for (const signature of overloads) {
      if (kind === SignatureKind.Construct) this.lines.add(path);
      for (const [index, parameter] of signature.parameters.entries()) {
        const inner = `${path} arg${index + 1}`;
        const isNamed = !parameter.name.startsWith('__');
        this.#add(inner, !isCallback, index >= fewest, isNamed ? ` # ${parameter.name}` : '');
        this.#visit(inner, checker.getTypeOfSymbol(parameter), !isCallback, outer);
      }
      if (isCallback) this.lines.add(`${path} result`);
      this.#visit(`${path} result`, signature.getReturnType(), isCallback, outer);
    }
  }

  #add(path, isInput, isOptional, comment = '') {
    const mark = isInput ? (isOptional ? '' : ' (required)') : isOptional ? ' (optional)' : '';
    this.lines.add(path + mark + comment);
  }

  #isPublic({ name, declarations = [] }) {
    if (name === 'prototype' || name.startsWith('#')) return false;
    return declarations.every((each) => this.#isPublicDeclaration(each));
  }

  /** What comes from JavaScript, Node or a dependency is not ours to keep. */
  #isPublicDeclaration(declaration) {
    if (declaration.getSourceFile().fileName.includes('/node_modules/')) return false;
    return !(
      ts.getCombinedModifierFlags(declaration) & ModifierFlags.NonPublicAccessibilityModifier
    );
  }
}

export async function* list(root) {
  const { bin, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const [name, file] of Object.entries(bin)) {
    if (existsSync(join(root, file))) yield `bin ${name}`;
  }
  yield* Object.keys(exports);
  const modules = Object.entries(exports).filter(([, target]) => target.types);
  const options = {
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.esnext.d.ts'],
    types: [],
    strict: true,
  };
  const program = ts.createProgram(
    modules.map(([, { types }]) => join(root, types)),
    options,
    { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
  );
  for (const [path, target] of modules) {
    const valueNames = Object.keys(await import(join(root, target.default)));
    const { lines } = new ExportLister(program, join(root, target.types), valueNames);
    for (const line of lines) yield `${path} ${line}`;
  }
}
