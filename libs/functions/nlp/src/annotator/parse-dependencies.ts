import { adverbLabel, chunkPhrases, type Phrase, type PhraseKind } from './chunk-phrases.js';
import { SPEECH_VERBS } from './cue-words.js';
import { DependencyTree, type Dependencies } from './dependency-tree.js';
import { wordSet, type Word } from './word.js';

/** After a noun, these usually say more about the clause than about the noun. */
const CLAUSE_PREPOSITIONS = wordSet(`to at on in by after before during since until as into through
  despite because without under over`);
const TIME_PREPOSITIONS = wordSet('as after before since until');
/** How many phrases ahead the parser looks, which keeps it linear. */
const LOOKAHEAD = 14;

/** A rule-based parser: it reads phrases from left to right and never goes back. */
export function parseDependencies(words: readonly Word[]): Dependencies {
  return new Parser(words).parse();
}

class Parser {
  private readonly tree: DependencyTree;
  private readonly phrases: Phrase[];
  private at = 0;
  /** The main clause's predicate. */
  private root?: number;
  /** `predicate` is the latest predicate of any kind, and `clause` the latest finite one. */
  private predicate?: number;
  private clause?: number;
  /** The latest noun that began a list or an apposition. */
  private noun?: number;
  /** Subjects whose verbs are still to come, innermost last. */
  private readonly subjects: number[] = [];
  /**
   * Words whose head is still to come: the next predicate for `waiting`, the root for `fronted`.
   */
  private readonly waiting: [word: number, type: string][] = [];
  private readonly fronted: [word: number, type: string][] = [];
  /** The word, such as "that" or "and", that opened a clause whose verb is still to come. */
  private opener?: { readonly phrase: Phrase; readonly noun?: number; readonly subjects: number };

  constructor(private readonly words: readonly Word[]) {
    this.tree = new DependencyTree(words);
    // Quotation marks are dropped, since they would separate phrases that belong together.
    this.phrases = chunkPhrases(words, this.tree).filter(
      ({ head }) => !/^(?:``|'')$/.test(words[head].pos),
    );
  }

  parse(): Dependencies {
    for (; this.at < this.phrases.length; this.at++) this.read(this.phrases[this.at]);
    const firstNoun = this.phrases.find(({ kind }) => kind === 'noun')?.head;
    const root = this.root ?? this.subjects[0] ?? this.predicate ?? firstNoun ?? 0;
    for (const [word, type] of this.fronted) this.tree.link(word, root, type);
    for (const [word, type] of this.waiting) this.tree.link(word, this.predicate ?? root, type);
    return this.tree.finish(root);
  }

  private read(phrase: Phrase): void {
    switch (phrase.kind) {
      case 'noun':
        return this.readNoun(phrase.head);
      case 'finite':
      case 'infinitive':
      case 'participle':
        return this.readVerb(phrase);
      case 'adjective':
        return this.modifyClause(phrase.head, 'xcomp');
      case 'adverb':
        if (this.isVerb(1)) this.waiting.push([phrase.head, adverbLabel(this.words[phrase.head])]);
        else this.modifyClause(phrase.head, adverbLabel(this.words[phrase.head]));
        return;
      case 'preposition':
        if (this.prepositionOpensClause()) this.open(phrase);
        else if (this.kind(1) === 'participle') this.waiting.push([phrase.head, 'mark']);
        return;
      case 'subordinator':
      case 'relative':
        return this.open(phrase);
      case 'conjunction':
        if (this.at === 0) this.fronted.push([phrase.head, 'cc']);
        else if (this.joinsClauses()) this.open(phrase);
        return;
      default:
    }
  }

  private kind(offset: number): PhraseKind | undefined {
    return this.at + offset < 0 ? undefined : this.phrases[this.at + offset]?.kind;
  }

  private word(offset: number): Word {
    return this.words[this.phrases[this.at + offset].head];
  }

  private isVerb(offset: number): boolean {
    const kind = this.kind(offset);
    return kind === 'finite' || kind === 'infinitive' || kind === 'participle';
  }

  /** Whether a finite verb follows the noun at `offset`, with only its modifiers between. */
  private isSubject(offset: number): boolean {
    for (let next = offset + 1; next < offset + LOOKAHEAD; next++) {
      const kind = this.kind(next);
      if (kind === 'finite') return true;
      if (kind === 'preposition' && this.kind(next + 1) === 'noun') next++;
      else if (
        kind === 'comma' &&
        this.kind(next + 1) === 'noun' &&
        this.kind(next + 2) === 'comma'
      )
        next += 2;
      else if (kind !== 'adverb') return false;
    }
    return false;
  }

  /** As in "she left after he died". */
  private prepositionOpensClause(): boolean {
    if (this.clause === undefined || !TIME_PREPOSITIONS.has(this.word(0).lower)) return false;
    return this.kind(1) === 'noun' && this.isSubject(1);
  }

  private joinsClauses(): boolean {
    if (this.isVerb(1) || (this.kind(1) === 'adverb' && this.isVerb(2))) return true;
    if (this.clause === undefined || this.subjects.length > 0) return false;
    return this.kind(1) === 'noun' ? this.isSubject(1) : this.kind(1) !== 'adjective';
  }

  /** The conjunction that ends the list which the current noun is in, if it is in one. */
  private listConjunction(): Word | undefined {
    let next = 1;
    while (next < LOOKAHEAD && this.kind(next) === 'comma' && this.kind(next + 1) === 'noun')
      next += 2;
    if (this.kind(next) === 'comma') next++;
    return this.kind(next) === 'conjunction' && this.kind(next + 1) === 'noun'
      ? this.word(next)
      : undefined;
  }

  private open(phrase: Phrase): void {
    if (this.opener?.phrase.kind === 'conjunction') {
      this.tree.link(this.opener.phrase.head, this.clause ?? phrase.head, 'cc');
    }
    this.opener = { phrase, noun: this.noun, subjects: this.subjects.length };
  }

  private modifyClause(word: number, type: string): void {
    if (this.predicate === undefined || this.opener || this.subjects.length > 0) {
      this.waiting.push([word, type]);
    } else {
      this.tree.link(word, this.predicate, type);
    }
  }

  private readNoun(head: number): void {
    const before = this.kind(-1);
    const opened = this.opener?.phrase === this.phrases[this.at - 1] && this.opener !== undefined;
    const afterNoun =
      this.kind(-2) === 'noun' ||
      (before === 'conjunction' && this.kind(-2) === 'comma' && this.kind(-3) === 'noun');
    if (!opened && afterNoun && this.noun !== undefined) {
      if (before === 'conjunction') {
        this.tree.link(this.phrases[this.at - 1].head, this.noun, 'cc');
        return this.tree.link(head, this.noun, conjunctLabel(this.word(-1)));
      }
      if (
        before === 'comma' &&
        (this.subjects.length > 0 || !this.isSubject(0)) &&
        this.words[head].pos !== 'PRP'
      ) {
        const conjunction = this.listConjunction();
        return this.tree.link(head, this.noun, conjunction ? conjunctLabel(conjunction) : 'appos');
      }
    }
    if (before === 'preposition' && !opened) this.readPrepositional(head);
    else if (this.words[head].ner === 'DATE' && !this.isSubject(0))
      this.modifyClause(head, 'nmod:tmod');
    else if (this.isInvertedSpeaker() && this.predicate !== undefined)
      this.tree.link(head, this.predicate, 'nsubj');
    else if (this.isSubject(0) && !(this.isVerb(-1) && this.subjects.length > 0))
      this.addSubject(head);
    else if (this.isVerb(-1) && this.predicate !== undefined)
      this.tree.link(head, this.predicate, 'dobj');
    else if (opened || (this.root === undefined && this.subjects.length === 0))
      this.subjects.push(head);
    else if (before === 'noun' && this.noun !== undefined) this.tree.link(head, this.noun, 'dep');
    else this.modifyClause(head, before === 'adverb' ? 'dobj' : 'dep');
    this.noun = head;
  }

  private addSubject(head: number): void {
    // A relative clause with no pronoun: "the words we speak".
    if (this.kind(-1) === 'noun' && this.words[head].pos === 'PRP' && !this.opener) {
      this.open({ kind: 'relative', head, end: head + 1 });
    }
    this.subjects.push(head);
  }

  /** As in `"No," said Ann`. */
  private isInvertedSpeaker(): boolean {
    return (
      this.kind(-1) === 'finite' &&
      this.kind(-2) === 'comma' &&
      SPEECH_VERBS.has(this.word(-1).lemma) &&
      !this.isSubject(0)
    );
  }

  private readPrepositional(head: number): void {
    const { lower } = this.word(-1);
    this.tree.link(this.phrases[this.at - 1].head, head, 'case');
    const agent = lower === 'by' && this.isVerb(-2) && this.word(-2).pos === 'VBN';
    const type = `nmod:${agent ? 'agent' : lower}`;
    const inSubject =
      this.predicate === undefined ||
      (this.subjects.length > 0 && this.subjects.at(-1)! > this.predicate);
    const onNoun = this.kind(-2) === 'noun' && (inSubject || !CLAUSE_PREPOSITIONS.has(lower));
    if (onNoun || this.kind(-2) === 'adjective')
      this.tree.link(head, this.phrases[this.at - 2].head, type);
    else if (this.predicate !== undefined && !inSubject && !this.opener)
      this.tree.link(head, this.predicate, type);
    else this.modifyClause(head, type);
  }

  private readVerb(phrase: Phrase): void {
    const start = this.at;
    const afterNoun =
      this.kind(-1) === 'noun' ||
      (this.kind(-1) === 'comma' &&
        this.kind(-2) === 'noun' &&
        this.words[phrase.head].pos === 'VBN');
    const afterPause = this.kind(-1) === 'comma' || this.kind(-1) === 'preposition';
    const head = this.predicateOf(phrase);
    const { opener, predicate } = this;
    if (phrase.kind === 'finite') this.readClause(head, phrase, start);
    else if (opener?.phrase.kind === 'conjunction' && predicate !== undefined)
      this.conjoin(head, predicate, opener.phrase);
    else if (
      afterNoun &&
      this.noun !== undefined &&
      (phrase.kind === 'participle' || predicate === undefined)
    )
      this.tree.link(head, this.noun, 'acl');
    else if (predicate === undefined) this.fronted.push([head, 'advcl']);
    else this.tree.link(head, predicate, afterPause ? 'advcl' : 'xcomp');
    // An infinitive or participle takes only the words just before it. The rest wait for the clause.
    const reach = phrase.kind === 'finite' ? 0 : phrase.head - 4;
    for (let last = this.waiting.at(-1); last && last[0] >= reach; last = this.waiting.at(-1)) {
      this.tree.link(last[0], head, last[1]);
      this.waiting.pop();
    }
    this.predicate = head;
    if (this.at > start && this.kind(0) === 'noun') this.noun = head;
  }

  /** In "she was a chemist", the predicate is "chemist". Moves past it. */
  private predicateOf({ head }: Phrase): number {
    const complement = this.kind(1) === 'adverb' ? 2 : 1;
    const kind = this.kind(complement);
    const existential = this.kind(-1) === 'noun' && this.word(-1).pos === 'EX';
    if (this.words[head].lemma !== 'be' || existential || (kind !== 'noun' && kind !== 'adjective'))
      return head;
    const predicate = this.phrases[this.at + complement].head;
    const begin = this.phrases[this.at - 1]?.end ?? 0;
    this.tree.link(head, predicate, 'cop');
    this.tree.reattachDependents(head, predicate, begin);
    if (complement === 2)
      this.tree.link(this.phrases[this.at + 1].head, predicate, adverbLabel(this.word(1)));
    this.at += complement;
    return predicate;
  }

  private conjoin(head: number, first: number, conjunction: Phrase): void {
    this.tree.link(conjunction.head, first, 'cc');
    this.tree.link(head, first, conjunctLabel(this.words[conjunction.head]));
    this.opener = undefined;
  }

  private readClause(head: number, verb: Phrase, start: number): void {
    const { opener, clause, predicate, root } = this;
    const subjectLabel = verb.passive ? 'nsubjpass' : 'nsubj';
    const subject =
      this.subjects.length > (opener?.subjects ?? 0) ? this.subjects.pop() : undefined;
    if (subject !== undefined)
      this.tree.link(subject, head, this.words[subject].pos === 'EX' ? 'expl' : subjectLabel);
    this.opener = undefined;
    this.clause = head;
    if (opener?.phrase.kind === 'relative' && opener.noun !== undefined) {
      this.tree.link(opener.phrase.head, head, subject === undefined ? subjectLabel : 'dobj');
      this.tree.link(head, opener.noun, 'acl:relcl');
    } else if (opener?.phrase.kind === 'conjunction' && clause !== undefined) {
      this.conjoin(head, subject === undefined ? clause : (root ?? clause), opener.phrase);
    } else if (opener && opener.phrase.kind !== 'conjunction') {
      const marker = this.words[opener.phrase.head];
      this.tree.link(opener.phrase.head, head, marker.pos === 'WRB' ? 'advmod' : 'mark');
      if (predicate === undefined) this.fronted.push([head, 'advcl']);
      else this.tree.link(head, predicate, marker.lower === 'that' ? 'ccomp' : 'advcl');
    } else if (root === undefined) {
      this.root = head;
    } else {
      const paused = [1, 2].some((back) => this.phrases[start - back]?.kind === 'comma');
      if (paused && SPEECH_VERBS.has(this.words[verb.head].lemma)) {
        this.tree.link(root, head, 'ccomp');
        this.root = head;
      } else {
        const apart = paused || this.phrases[start - 2]?.kind === 'other';
        this.tree.link(head, apart ? root : (predicate ?? root), apart ? 'parataxis' : 'ccomp');
      }
    }
  }
}

function conjunctLabel({ lower }: Word): string {
  return `conj:${lower === '&' ? 'and' : lower}`;
}
