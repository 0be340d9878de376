// Generates small random models. Each part is made in two forms: as BLOG `text`, and as `of`, a
// JavaScript function of a world that shares no code with the engine.
import { Random } from '#base/random';
import { enumerate } from './enumerate.js';

const constant = (value) => ({ text: String(value), of: () => value });

class Maker {
  /** The terms of each type that the statements so far allow. */
  terms = { Boolean: [], Integer: [], Thing: [], Part: [] };
  sets = [];
  statements = [];
  checks = [];

  constructor(seed) {
    this.random = new Random(seed);
  }

  pick(options) {
    return options[this.random.below(options.length)];
  }

  weighted(values) {
    const weights = values.map(() => 1 + this.random.below(6));
    const total = weights.reduce((a, b) => a + b);
    const text = `Categorical({${values.map((v, i) => `${v.text} -> ${weights[i]}`).join(', ')}})`;
    return { text, of: (w) => w.choose(values.map((v, i) => [v.of(w), weights[i] / total])) };
  }

  coin() {
    const p = this.pick([0.1, 0.3, 0.5, 0.8]);
    const options = [true, false].map((side) => [side, side ? p : 1 - p]);
    return { text: `BooleanDistrib(${p})`, of: (w) => w.choose(options) };
  }

  choice({ text, of }) {
    const choose = (w, all) => (all.length ? w.choose(all.map((x) => [x, 1 / all.length])) : null);
    return { text: `UniformChoice(${text})`, of: (w) => choose(w, of(w)) };
  }

  condition(depth = 1) {
    const type = this.pick(Object.keys(this.terms).filter((name) => this.terms[name].length > 0));
    if (!type) return constant(true);
    if (depth > 0 && this.random.next() < 0.3) {
      const [a, b] = [this.condition(0), this.condition(0)];
      return this.pick([
        { text: `(${a.text} & !${b.text})`, of: (w) => a.of(w) && !b.of(w) },
        { text: `(${a.text} | ${b.text})`, of: (w) => a.of(w) || b.of(w) },
      ]);
    }
    const a = this.pick(this.terms[type]);
    if (type === 'Boolean') return a;
    const others = this.terms[type].filter((term) => term !== a);
    const b = this.pick([...others, constant(type === 'Integer' ? 1 : null)]);
    return { text: `(${a.text} == ${b.text})`, of: (w) => a.of(w) === b.of(w) };
  }

  leaf(type) {
    if (this.terms[type].length > 0 && this.random.next() < 0.2) return this.pick(this.terms[type]);
    if (type === 'Boolean') return this.coin();
    if (type === 'Integer')
      return this.weighted(
        this.pick([
          [0, 1],
          [1, 2],
          [0, 1, 2],
        ]).map(constant),
      );
    return this.choice(this.pick(this.sets.filter((set) => set.type === type)));
  }

  dependency(type, depth = 2) {
    if (depth === 0 || this.random.next() < 0.3) return this.leaf(type);
    const test = this.condition();
    const [yes, no] = [this.dependency(type, depth - 1), this.dependency(type, depth - 1)];
    const text = `if ${test.text} then (${yes.text}) else (${no.text})`;
    return { text, of: (w) => (test.of(w) ? yes.of(w) : no.of(w)) };
  }

  add(type, term) {
    this.terms[type].push(term);
    if (type === 'Thing') {
      this.add('Boolean', { text: `Flag(${term.text})`, of: (w) => this.flag(w, term.of(w)) });
    }
    if (type === 'Part') {
      this.add('Thing', {
        text: `Owner(${term.text})`,
        of: (w) => term.of(w)?.split('/')[0] || null,
      });
    }
  }

  variable(type) {
    const [name, body] = [`V${this.statements.length}`, this.dependency(type)];
    this.statements.push(`random ${type} ${name} ~ ${body.text};`);
    this.add(type, { text: name, of: (w) => w.value(name, body.of) });
  }

  set(type, text, of) {
    this.sets.push({ type, text, of });
    this.add('Integer', { text: `size(${text})`, of: (w) => of(w).length });
  }

  /** An unknown number of things, each with a flag, and perhaps with an unknown number of parts. */
  objects() {
    const count = this.weighted(
      this.pick([
        [0, 1, 2],
        [1, 2, 3],
        [0, 2],
      ]).map(constant),
    );
    const [flag, named] = [this.dependency('Boolean', 1), this.pick([[], [], ['Known']])];
    this.statements.push(
      `type Thing; ${named.map((name) => `distinct Thing ${name};`).join('')} #Thing ~ ${count.text};`,
      `random Boolean Flag(Thing t) ~ ${flag.text};`,
    );
    const numbered = (prefix, length) => Array.from({ length }, (_, i) => `${prefix}${i}`);
    const things = (w) => [...named, ...numbered('thing', w.value('#Thing', count.of))];
    this.flag = (w, thing) => thing !== null && w.value(`Flag ${thing}`, flag.of);
    const flagged = (w) => things(w).filter((thing) => this.flag(w, thing));
    this.set('Thing', '{t for Thing t}', things);
    this.set('Thing', '{t for Thing t : Flag(t)}', flagged);
    this.add('Boolean', { text: '(exists Thing t Flag(t))', of: (w) => flagged(w).length > 0 });
    if (this.random.next() < 0.5) return;
    const [many, few] = [this.weighted([0, 1, 2].map(constant)), this.pick([0, 1].map(constant))];
    const loose = this.pick([undefined, this.weighted([0, 1].map(constant))]);
    this.statements.push(
      `type Part; origin Thing Owner(Part); ${loose ? `#Part ~ ${loose.text};` : ''}`,
      `#Part(Owner = t) ~ if Flag(t) then ${many.text} else ${few.text};`,
    );
    const partsOf = (w, thing) =>
      numbered(`${thing}/`, w.value(`#Part ${thing}`, this.flag(w, thing) ? many.of : few.of));
    this.set('Part', '{p for Part p}', (w) => [
      ...numbered('/', loose ? w.value('#Part', loose.of) : 0),
      ...things(w).flatMap((thing) => partsOf(w, thing)),
    ]);
  }

  observe(term, value) {
    this.statements.push(`obs ${term.text} = ${value};`);
    this.checks.push((w) => term.of(w) === value);
  }

  nameObjects() {
    const { type, text, of } = this.pick(this.sets);
    const names = this.pick([['A'], ['A', 'B']]);
    this.statements.push(`obs ${text} = {${names.join(', ')}};`);
    this.checks.push((w) => of(w).length === names.length);
    const first = (w) => w.value('A', this.choice({ of }).of);
    this.add(type, { text: 'A', of: first });
    if (names.length > 1)
      this.add(type, { text: 'B', of: (w) => of(w).find((x) => x !== first(w)) });
  }
}

/** A model's text and, unless it is too large, its `evidence`'s probability and exact `distributions`. */
export function randomModel(seed, isOpen) {
  const maker = new Maker(seed);
  const { random, terms } = maker;
  maker.variable('Boolean');
  maker.variable('Integer');
  if (isOpen) maker.objects();
  const types = ['Boolean', 'Integer', ...maker.sets.map(({ type }) => type)];
  if (isOpen && random.next() < 0.4) maker.nameObjects();
  for (let i = 0; i < 3; i++) maker.variable(maker.pick(types));
  maker.observe(terms.Boolean.at(-1), random.next() < 0.5);
  maker.observe(
    ...maker.pick([
      [maker.condition(), true],
      [maker.pick(terms.Integer), 1 + random.below(2)],
    ]),
  );
  const queries = [...terms.Boolean, ...terms.Integer, maker.condition()];
  const text = [...maker.statements, ...queries.map((query) => `query ${query.text};`)].join('\n');
  const exact = enumerate((choose) => {
    const values = new Map();
    const value = (name, of) => (values.has(name) ? values : values.set(name, of(w))).get(name);
    const w = { choose, value };
    return maker.checks.every((check) => check(w)) ? queries.map((query) => query.of(w)) : null;
  }, 10_000);
  return { text, ...exact };
}
