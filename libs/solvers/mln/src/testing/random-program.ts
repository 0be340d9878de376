// Small random programs as text, each with an oracle that knows nothing of the engine: it tries
// every world against the first-order formulas themselves.
import { Random } from '#base/random';

const DOMAINS = { p: ['A', 'B'], q: ['U', 'V', 'W'] };
const TYPES = { x: 'p', y: 'p', u: 'q', w: 'q' };
const SIGNATURES = { P: ['p'], Q: ['q'], R: ['p', 'p'], S: ['p', 'q'], Z: [] };
const MOST_UNKNOWN = 9;

const product = (lists) =>
  lists.reduce((heads, list) => heads.flatMap((head) => list.map((each) => [...head, each])), [[]]);
const nameOf = (predicate, constants) =>
  constants.length ? `${predicate}(${constants.map((each) => `"${each}"`).join(', ')})` : predicate;
const bindings = (variables, outer) =>
  product(variables.map((name) => DOMAINS[TYPES[name]])).map((constants) => ({
    ...outer,
    ...Object.fromEntries(variables.map((name, at) => [name, constants[at]])),
  }));

function write(node) {
  if (node.predicate)
    return node.terms.length ? `${node.predicate}(${node.terms})` : node.predicate;
  if (node.op === '=') return `${node.terms[0]} = ${node.terms[1]}`;
  if (node.op === '!') return `!${write(node.parts[0])}`;
  if (node.over) return `(${node.op} ${node.over} ${write(node.parts[0])})`;
  return `(${node.parts.map(write).join(` ${node.op} `)})`;
}

function free(node) {
  if (node.terms) return node.terms.filter((term) => term in TYPES);
  return [...new Set(node.parts.flatMap(free))].filter((name) => !node.over?.includes(name));
}

/** A function from a world to the formula's truth. */
function compile(node, binding) {
  const terms = node.terms?.map((term) => binding[term] ?? term);
  if (node.op === '=') return () => terms[0] === terms[1];
  if (node.predicate) {
    const name = nameOf(node.predicate, terms);
    return (world) => world.has(name);
  }
  const parts = node.over
    ? bindings(node.over, binding).map((inner) => compile(node.parts[0], inner))
    : node.parts.map((part) => compile(part, binding));
  if (node.op === '!') return (world) => !parts[0](world);
  if (node.op === '=>') return (world) => !parts[0](world) || parts[1](world);
  if (node.op === '<=>') return (world) => parts[0](world) === parts[1](world);
  if (node.op === 'v' || node.op === 'EXIST') return (world) => parts.some((part) => part(world));
  return (world) => parts.every((part) => part(world));
}

export function randomProgram(seed) {
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const chance = (probability) => random.next() < probability;
  const some = (most, make) => Array.from({ length: 1 + random.below(most) }, make);
  const not = (node) => ({ op: '!', parts: [node] });
  const term = (type) =>
    chance(0.15) ? pick(DOMAINS[type]) : pick(Object.keys(TYPES).filter((v) => TYPES[v] === type));

  function literal() {
    const predicate = pick(['P', 'Q', 'R', 'R', 'S', 'S', 'S', 'Z']);
    const atom = { predicate, terms: SIGNATURES[predicate].map(term) };
    return chance(0.5) ? not(atom) : atom;
  }
  function clause() {
    const node = { op: 'v', parts: some(3, literal) };
    const names = free(node);
    const over = chance(0.3) ? names.filter(() => chance(0.5)) : [];
    if (['x', 'y'].every((name) => names.includes(name) && !over.includes(name)) && chance(0.5)) {
      const equal = { op: '=', terms: ['x', 'y'] };
      node.parts.push(chance(0.7) ? equal : not(equal));
    }
    return over.length ? { op: 'EXIST', over, parts: [node] } : node;
  }
  function formula(depth) {
    if (depth === 0) return literal();
    const op = pick(['v', 'v', '^', '=>', '=>', '<=>', '!', 'EXIST', 'EXIST', 'FORALL']);
    const first = formula(depth - 1);
    if (op === '!') return not(first);
    if (!/^[EF]/.test(op)) return { op, parts: [first, formula(random.below(depth))] };
    return free(first).length ? { op, over: [pick(free(first))], parts: [first] } : first;
  }
  const rules = some(5, () => {
    if (chance(0.3)) return { weight: Infinity, node: chance(0.5) ? clause() : formula(3) };
    const node = chance(0.15) ? { op: '^', parts: some(3, literal) } : clause();
    return { weight: Math.round(500 * random.next() - 200) / 100, node };
  });

  const hasBlock = chance(0.4);
  const closed = Object.keys(SIGNATURES).filter(
    (name) => chance(0.3) && !(hasBlock && name === 'S'),
  );
  const atoms = Object.entries(SIGNATURES).flatMap(([predicate, types]) =>
    product(types.map((type) => DOMAINS[type])).map((constants) => ({
      predicate,
      key: constants[0],
      name: nameOf(predicate, constants),
    })),
  );
  const lines = [];
  const known = [];
  const unknown = [];
  const priors = [];
  const takenKeys = new Set();
  for (const { predicate, key, name } of random.shuffle(atoms)) {
    const inBlock = hasBlock && predicate === 'S';
    if (unknown.length >= MOST_UNKNOWN || chance(0.2)) {
      const isTrue = chance(0.5) && !(inBlock && takenKeys.has(key));
      if (isTrue && inBlock) takenKeys.add(key);
      if (isTrue) known.push(name);
      lines.push(isTrue ? name : `!${name}`);
    } else if (chance(0.15)) {
      const probability = pick([0.1, 0.3, 0.8]);
      lines.push(`${probability} ${name}`);
      priors.push([name, probability]);
      unknown.push(name);
    } else if (!closed.includes(predicate)) unknown.push(name);
    else if (chance(0.3)) {
      lines.push(`?${name}`);
      unknown.push(name);
    }
  }

  const groundings = rules.flatMap(({ weight, node }) =>
    bindings([...new Set(free(node))], {}).map((binding) => ({
      weight,
      holds: compile(node, binding),
    })),
  );
  /** The log of a world's unnormalised probability. */
  function logMass(trueAtoms) {
    const world = new Set([...known, ...trueAtoms]);
    const count = (key) => DOMAINS.q.filter((each) => world.has(nameOf('S', [key, each]))).length;
    if (hasBlock && DOMAINS.p.some((key) => count(key) !== 1)) return -Infinity;
    let sum = priors.reduce((all, [name, p]) => all + Math.log(world.has(name) ? p : 1 - p), 0);
    for (const { weight, holds } of groundings) {
      if (weight < Infinity) sum += holds(world) ? weight : 0;
      else if (!holds(world)) return -Infinity;
    }
    return sum;
  }
  const worlds = product(unknown.map((name) => [[], [name]])).map((choices) => ({
    atoms: choices.flat(),
    logMass: logMass(choices.flat()),
  }));
  const best = Math.max(...worlds.map((world) => world.logMass));
  const massOf = (some) => some.reduce((sum, world) => sum + Math.exp(world.logMass - best), 0);
  const probabilityOf = (name) =>
    massOf(worlds.filter((world) => world.atoms.includes(name))) / massOf(worlds);

  const program = [
    ...Object.entries(DOMAINS).map(([type, constants]) => `${type} = {${constants}}`),
    ...Object.entries(SIGNATURES).map(([name, types]) => {
      const mark = hasBlock && name === 'S' ? '!' : '';
      return `${closed.includes(name) ? '*' : ''}${name}(${types}${mark})`;
    }),
    ...rules.map(({ weight, node }) =>
      weight < Infinity ? `${weight} ${write(node)}` : `${write(node)}.`,
    ),
  ].join('\n');
  const problem = { program, evidence: lines.join('\n'), dialect: 'tuffy' };
  return { problem, unknown, worlds, best, logMass, probabilityOf };
}
