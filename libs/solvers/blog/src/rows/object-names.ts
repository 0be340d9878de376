import { didYouMean, UserError } from '#base/diagnostics';
import type { Model, ObjectType, Type } from '../model.js';

/** Each type's named objects: those that the model declares, and those that input rows add. */
export class ObjectNames {
  private readonly indexes = new Map<Type, Map<string, number>>();
  private readonly cells = new Map<Type, Map<string, unknown>>();
  /**
   * Types whose objects are already declared, generated or listed. An unknown name of such a type
   * is probably misspelt, so it is an error rather than a new object.
   */
  private readonly closed: Set<Type>;

  constructor({ types, openTypes }: Model) {
    for (const { name, objects } of types) {
      this.indexes.set(name, new Map(objects.map((object, index) => [object, index])));
      this.cells.set(name, new Map());
    }
    const declared = types.filter(({ objects }) => objects.length > 0).map(({ name }) => name);
    this.closed = new Set([...declared, ...openTypes]);
  }

  has(type: Type): boolean {
    return this.indexes.has(type);
  }

  /** Adds these objects to a type, and closes it to any others. */
  list(type: Type, cells: readonly unknown[]): void {
    this.closed.delete(type);
    for (const cell of cells) this.indexOf(type, cell);
    this.closed.add(type);
  }

  indexOf(type: Type, cell: unknown): number {
    const [indexes, name] = [this.indexes.get(type)!, String(cell)];
    if (indexes.has(name)) return indexes.get(name)!;
    if (this.closed.has(type)) {
      throw new UserError(`${type} has no object ${JSON.stringify(name)}`, {
        hint: didYouMean(name, indexes.keys()) ?? `list it in an input named \`${type}\``,
      });
    }
    this.cells.get(type)!.set(name, cell);
    return indexes.set(name, indexes.size).size - 1;
  }

  /**
   * The input value that an object's name came from, so that a numeric id is output as a number.
   */
  cellOf(type: Type, name: string): unknown {
    return this.cells.get(type)?.get(name) ?? name;
  }

  get types(): ObjectType[] {
    return [...this.indexes].map(([name, indexes]) => ({ name, objects: [...indexes.keys()] }));
  }
}
