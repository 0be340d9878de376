/** A set of numbers below a bound, from which a random one can be drawn. */
export class IndexSet {
  size = 0;
  readonly items: Int32Array;
  private readonly positions: Int32Array;

  constructor(bound: number) {
    this.items = new Int32Array(bound);
    this.positions = new Int32Array(bound).fill(-1);
  }

  has(item: number): boolean {
    return this.positions[item] >= 0;
  }

  /** Adds an item that is absent, or removes one that is present. */
  toggle(item: number): void {
    const { items, positions } = this;
    const position = positions[item];
    if (position < 0) {
      items[(positions[item] = this.size++)] = item;
      return;
    }
    const last = items[--this.size];
    items[(positions[last] = position)] = last;
    positions[item] = -1;
  }
}
