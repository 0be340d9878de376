import { keyOf, type Value } from './value.js';

type Level = Map<unknown, unknown>;

/** A map from lists of values, all of one length. */
export class Trie<Item> {
  private readonly top: Level = new Map();

  constructor(private readonly length: number) {}

  get(path: readonly Value[]): Item | undefined {
    let level: Level | undefined = this.top;
    for (let i = 1; level && i < this.length; i++) level = level.get(keyOf(path[i])) as Level;
    return level?.get(keyOf(path[0])) as Item | undefined;
  }

  set(path: readonly Value[], item: Item): Item {
    let level = this.top;
    for (let i = 1; i < this.length; i++) {
      const key = keyOf(path[i]);
      if (!level.has(key)) level.set(key, new Map());
      level = level.get(key) as Level;
    }
    level.set(keyOf(path[0]), item);
    return item;
  }

  retain(isKept: (item: Item) => boolean, level = this.top, depth = 1): void {
    for (const [key, below] of level) {
      const isLast = depth >= this.length;
      if (!isLast) this.retain(isKept, below as Level, depth + 1);
      if (isLast ? !isKept(below as Item) : (below as Level).size === 0) level.delete(key);
    }
  }
}
