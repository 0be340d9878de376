// A ground network as text, after unit propagation.
import { formatLiteral } from './explain.js';
import { TupleTable } from './grounding/tuple-table.js';
import type { Grounded } from './infer.js';
import { HARD, blockCount, countTrue, FREE, literalsOf, membersOf } from './solving/network.js';

/** WCNF's weights are integers. */
const SCALE = 1e6;

interface Simplified {
  readonly clauses: {
    readonly literals: ArrayLike<number> & Iterable<number>;
    readonly weight: number;
  }[];
  readonly blocks: number[][];
  /** The cost of the clauses that propagation decided. */
  readonly offset: number;
}

/**
 * Makes each settled atom a hard unit clause, and removes it from the others, which may then merge.
 */
function simplify({ network, settled }: Grounded): Simplified {
  const table = new TupleTable();
  const weights: number[] = [];
  let offset = 0;
  settled.forEach(
    (value, atom) => value !== FREE && (weights[table.add([2 * atom + 1 - value])] = HARD),
  );
  network.weights.forEach((weight, clause) => {
    const isTrue = countTrue(network, clause, settled) > 0;
    const literals = literalsOf(network, clause).filter(
      (literal) => settled[literal >> 1] === FREE,
    );
    if (isTrue || literals.length === 0) offset += isTrue === weight > 0 ? 0 : Math.abs(weight);
    else {
      const row = table.add(literals);
      const before = weights[row] ?? 0;
      // If equal clauses have weights of opposite sign, every world pays the smaller of the two.
      if (before * weight < 0) offset += Math.min(Math.abs(before), Math.abs(weight));
      weights[row] = before + weight;
    }
  });
  const blocks = Array.from({ length: blockCount(network) }, (_, block) =>
    [...membersOf(network, block)].filter((atom) => settled[atom] === FREE),
  );
  return {
    clauses: weights
      .map((weight, row) => ({ literals: table.at(row), weight }))
      .filter(({ weight }) => weight !== 0),
    blocks: blocks.filter((atoms) => atoms.length > 0),
    offset,
  };
}

const rounded = (weight: number): number => Number(weight.toPrecision(12));

export function* readableLines(grounded: Grounded): Generator<string> {
  const { clauses, blocks, offset } = simplify(grounded);
  const nameOf = (atom: number): string => grounded.names[atom];
  if (offset > 0) yield `// every world costs ${rounded(offset)} more than these clauses say`;
  for (const { literals, weight } of clauses) {
    const clause = Array.from(literals, (literal) => formatLiteral(literal, nameOf)).join(' v ');
    yield weight === HARD ? `${clause}.` : `${rounded(weight)}  ${clause}`;
  }
  for (const atoms of blocks) yield `// exactly one of ${atoms.map(nameOf).join(', ')}`;
}

export function* wcnfLines(grounded: Grounded): Generator<string> {
  const { clauses, blocks, offset } = simplify(grounded);
  const hard: number[][] = [];
  const soft: [weight: number, literals: number[]][] = [];
  let variables = grounded.names.length;
  for (const { literals, weight } of clauses) {
    const signed = Array.from(literals, (literal) => (literal & 1 ? -1 : 1) * ((literal >> 1) + 1));
    const scaled = Math.max(1, Math.round(Math.abs(weight) * SCALE));
    if (weight === HARD) hard.push(signed);
    else if (weight > 0) soft.push([scaled, signed]);
    else if (signed.length === 1) soft.push([scaled, [-signed[0]]]);
    else {
      // A negative weight needs a new variable: any true literal forces it, and it bears the cost.
      soft.push([scaled, [-++variables]]);
      for (const literal of signed) hard.push([-literal, variables]);
    }
  }
  for (const atoms of blocks) {
    hard.push(atoms.map((atom) => atom + 1));
    // `earlier` is true if an atom before this one is.
    let earlier = atoms[0] + 1;
    atoms.slice(1).forEach((atom, at) => {
      hard.push([-earlier, -(atom + 1)]);
      if (at === atoms.length - 2) return;
      hard.push([-earlier, ++variables], [-(atom + 1), variables]);
      earlier = variables;
    });
  }
  const top = soft.reduce((sum, [weight]) => sum + BigInt(weight), 1n);
  yield `c cost = weight / ${SCALE} + ${rounded(offset)}`;
  for (const [atom, name] of grounded.names.entries()) yield `c ${atom + 1} ${name}`;
  yield `p wcnf ${variables} ${hard.length + soft.length} ${top}`;
  for (const literals of hard) yield `${top} ${literals.join(' ')} 0`;
  for (const [weight, literals] of soft) yield `${weight} ${literals.join(' ')} 0`;
}
