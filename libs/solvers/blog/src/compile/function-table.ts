import { SourceError } from '#base/diagnostics';
import { defaultValue, type Signature } from '../model.js';
import { Trie } from '../world/trie.js';
import { keyOf, same, show, type Value } from '../world/value.js';

/** A fixed function given as a table. Each row holds the arguments, and then the value. */
export class FunctionTable {
  private readonly values: Trie<Value>;
  private readonly otherwise: Value;

  constructor(
    { name, parameters, type, range }: Signature,
    private readonly rows: readonly (readonly Value[])[],
  ) {
    this.values = new Trie(parameters.length);
    this.otherwise = defaultValue(type);
    for (const row of rows) {
      const [args, value] = [row.slice(0, -1), row.at(-1)!];
      const earlier = this.values.get(args);
      if (earlier !== undefined && !same(earlier, value)) {
        const call = `${name}(${args.map((arg, i) => show(arg, parameters[i])).join(', ')})`;
        const both = `${show(earlier, type)} and ${show(value, type)}`;
        throw new SourceError(`\`${call}\` is given as both ${both}`, range);
      }
      this.values.set(args, value);
    }
  }

  at(args: readonly Value[]): Value {
    return this.values.get(args) ?? this.otherwise;
  }

  /**
   * Builds an index from the values in the `matched` columns to those in `column`. The first
   * matched column is the function's value. A lookup of the default value returns undefined,
   * because arguments that are in no row have that value too.
   */
  index(column: number, matched: readonly number[]): (known: Value[]) => Value[] | undefined {
    const found = new Trie<Map<unknown, Value>>(matched.length);
    for (const row of this.rows) {
      const known = matched.map((i) => row[i]);
      (found.get(known) ?? found.set(known, new Map())).set(keyOf(row[column]), row[column]);
    }
    return (known) =>
      known[0] === this.otherwise ? undefined : [...(found.get(known)?.values() ?? [])];
  }
}
