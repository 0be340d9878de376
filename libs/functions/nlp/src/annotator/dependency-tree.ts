import type { Word } from './word.js';

export interface Dependencies {
  readonly types: string[];
  /** Counting from 1; 0 for the root. */
  readonly heads: number[];
}

const UNLINKED = -1;

/** Collects links between words, refusing any that would keep them from being a tree. */
export class DependencyTree {
  private readonly heads: number[];
  private readonly types: string[];
  /** A union-find forest whose representatives are the tops of the subtrees so far. */
  private readonly tops: number[];

  constructor(private readonly words: readonly Word[]) {
    this.heads = words.map(() => UNLINKED);
    this.types = words.map(() => 'ROOT');
    this.tops = words.map((_, i) => i);
  }

  /** Does nothing if the dependent has a head already, or if the link would close a cycle. */
  link(dependent: number, head: number, type: string): void {
    if (this.heads[dependent] !== UNLINKED || this.topOf(head) === dependent) return;
    this.heads[dependent] = head;
    this.types[dependent] = type;
    this.tops[dependent] = head;
  }

  /** Moves a word's dependents, of those between `begin` and it, up to its own head. */
  handOver(word: number, head: number, begin: number): void {
    if (this.heads[word] !== head) return;
    for (let at = begin; at < word; at++) if (this.heads[at] === word) this.heads[at] = head;
  }

  /** Hangs whatever is still loose on the top of the subtree that holds `main`. */
  finish(main: number): Dependencies {
    const root = this.topOf(main);
    this.words.forEach(({ pos }, i) => this.link(i, root, /^[A-Z$]/.test(pos) ? 'dep' : 'punct'));
    return { types: this.types, heads: this.heads.map((head) => head + 1) };
  }

  private topOf(word: number): number {
    while (this.tops[word] !== word) word = this.tops[word] = this.tops[this.tops[word]];
    return word;
  }
}
