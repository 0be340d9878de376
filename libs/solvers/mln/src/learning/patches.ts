// Cuts a network into patches: sets of atoms small enough to enumerate, while all other atoms keep
// their training values. A small component is one patch, and so gives its exact likelihood.
import { PartExtractor, type Part } from '../solving/components.js';
import { enumerate } from '../solving/enumerate.js';
import {
  HARD,
  blocksByAtom,
  literalsOf,
  membersOf,
  occurrences,
  type Network,
} from '../solving/network.js';

export interface Patch {
  /** The network's clauses that the patch can change. */
  readonly clauses: readonly number[];
  /** For each world of the patch, which of those clauses are true, as 1 or 0. */
  readonly worlds: readonly Uint8Array[];
  /** Whether no clause joins it to an atom outside. */
  readonly isComponent: boolean;
}

const MOST_WORLDS = 32;
/** Atoms tied by hard clauses can change only together, so their patch may be larger. */
const MOST_TIED_WORLDS = 256;
const MOST_TIED_CHOICES = 32;
const BUDGET = 1_000_000;

export function* patchesOf(network: Network, truth: Uint8Array): Generator<Patch> {
  const occurring = occurrences(network);
  const blockOf = blocksByAtom(network);
  const extractor = new PartExtractor(network, truth);
  const taken = new Uint8Array(network.atoms);
  const clausesOf = (atom: number): Int32Array =>
    occurring.items.subarray(occurring.starts[2 * atom], occurring.starts[2 * atom + 2]);

  /**
   * Grows a patch from `seed`, breadth first, and along hard clauses before soft ones. Returns its
   * choices, each of which is one atom or the atoms of one block.
   */
  function grow(seed: number): number[][] {
    const choices: number[][] = [];
    let worlds = 1;
    function take(atom: number, tied: boolean): void {
      if (taken[atom]) return;
      const members = blockOf[atom] < 0 ? [atom] : [...membersOf(network, blockOf[atom])];
      const more = worlds * Math.max(2, members.length);
      if (tied ? choices.length >= MOST_TIED_CHOICES : more > MOST_WORLDS) return;
      worlds = more;
      choices.push(members);
      for (const member of members) taken[member] = 1;
    }
    function spread(from: number, tied: boolean): void {
      for (const clause of choices[from].flatMap((atom) => [...clausesOf(atom)])) {
        if ((network.weights[clause] === HARD) !== tied) continue;
        for (const literal of literalsOf(network, clause)) take(literal >> 1, tied);
      }
    }
    take(seed, true);
    for (let hard = 0, soft = 0; soft < choices.length;) {
      if (hard < choices.length) spread(hard++, true);
      else if (2 * worlds > MOST_WORLDS) break;
      else spread(soft++, false);
    }
    return choices;
  }

  function* enumerated(choices: readonly number[][]): Generator<Patch> {
    const atoms = choices.flat();
    const part: Part = {
      atoms: Int32Array.from(atoms),
      clauses: Int32Array.from(new Set(atoms.flatMap((atom) => [...clausesOf(atom)]))),
      blocks: Int32Array.from(choices, ([atom]) => blockOf[atom]).filter((block) => block >= 0),
    };
    const clauses: number[] = [];
    const worlds: Uint8Array[] = [];
    const alone = choices.length === 1;
    const finished = enumerate(
      extractor.cut(part, clauses),
      alone ? Infinity : BUDGET,
      (_world, _cost, open) => {
        const holds = new Uint8Array(open.length);
        for (let at = 0; at < holds.length; at++) holds[at] = open[at] > 0 ? 1 : 0;
        return worlds.push(holds) <= MOST_TIED_WORLDS || alone;
      },
    );
    if (finished) {
      const inside = new Set(atoms);
      const isComponent = part.clauses.every((clause) =>
        literalsOf(network, clause).every((literal) => inside.has(literal >> 1)),
      );
      yield { clauses, worlds, isComponent };
      return;
    }
    yield* enumerated(choices.slice(0, choices.length >> 1));
    yield* enumerated(choices.slice(choices.length >> 1));
  }

  for (let atom = 0; atom < network.atoms; atom++) if (!taken[atom]) yield* enumerated(grow(atom));
}
