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
  /** A union-find forest, whose representatives are the roots of the subtrees built so far. */
  private readonly roots: number[];

  constructor(private readonly words: readonly Word[]) {
    this.heads = words.map(() => UNLINKED);
    this.types = words.map(() => 'ROOT');
    this.roots = words.map((_, i) => i);
  }

  /** Does nothing if the dependent has a head already, or if the link would close a cycle. */
  link(dependent: number, head: number, type: string): void {
    if (this.heads[dependent] !== UNLINKED || this.rootOf(head) === dependent) return;
    this.heads[dependent] = head;
    this.types[dependent] = type;
    this.roots[dependent] = head;
  }

  /** If `head` is the word's head, moves the word's dependents from `begin` up to it to `head`. */
  reattachDependents(word: number, head: number, begin: number): void {
    if (this.heads[word] !== head) return;
    for (let at = begin; at < word; at++) if (this.heads[at] === word) this.heads[at] = head;
  }

  /** Attaches every word that has no head yet to the root of the subtree that contains `main`. */
  finish(main: number): Dependencies {
    const root = this.rootOf(main);
    this.words.forEach(({ pos }, i) => this.link(i, root, /^[A-Z$]/.test(pos) ? 'dep' : 'punct'));
    return { types: this.types, heads: this.heads.map((head) => head + 1) };
  }

  private rootOf(word: number): number {
    while (this.roots[word] !== word) word = this.roots[word] = this.roots[this.roots[word]];
    return word;
  }
}
