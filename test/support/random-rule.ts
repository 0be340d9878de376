import fc from 'fast-check';
import { bag } from '../../libs/language/ddlog/src/testing/run-program.js';

// Each piece of a random rule is its text and its meaning: a function of the variables' values,
// worked out by nested loops with SQL's three truth values. None of it uses the compiler.

export const ARITY = { a: 1, b: 2, c: 3 };
export const SCHEMA = 'a(i int). b(i int, j int). c(i int, j int, k int).';
const strict = (operate) => (x, y) => (x === null || y === null ? null : operate(x, y));
const ARITHMETIC = {
  '+': strict((x, y) => x + y),
  '-': strict((x, y) => x - y),
  '*': strict((x, y) => x * y),
};
const COMPARISONS = {
  '=': strict((x, y) => x === y),
  '!=': strict((x, y) => x !== y),
  '<': strict((x, y) => x < y),
};
const not = (truth) => (truth === null ? null : !truth);
const all = (truths) => (truths.includes(false) ? false : truths.includes(null) ? null : true);
const any = (truths) => not(all(truths.map(not)));
const present = (values) => values.filter((value) => value !== null);
const ascending = (x, y) => (x ?? Infinity) - (y ?? Infinity) || 0;
const AGGREGATES = {
  COUNT: (values) => present(values).length,
  SUM: (values) => (present(values).length ? present(values).reduce((x, y) => x + y) : null),
  MIN: (values) => values.toSorted(ascending)[0] ?? null,
};

export class RandomRule {
  fresh = 0;

  /** `arities` are those of the relations that bodies may use. */
  constructor(draw, arities = ARITY) {
    this.arities = arities;
    this.below = (count) => draw(fc.noBias, fc.nat(count - 1));
    this.tables = Object.fromEntries(
      Object.keys(arities).map((name) => [name, this.times(1, 6, () => this.row(name))]),
    );
  }

  pick = (choices) => choices[this.below(choices.length)];
  times = (least, most, make) => Array.from({ length: least + this.below(most - least + 1) }, make);
  row = (name) =>
    this.times(this.arities[name], this.arities[name], () => this.pick([0, 0, 1, 1, 2, 2, null]));
  variable = (name) => ({ text: name, of: (values) => values[name] });

  value(names, depth = 1) {
    const kind = this.below(depth > 0 ? 8 : 5);
    if (kind < 4 && names.length > 0) return this.variable(this.pick(names));
    if (kind < 5) return ((number) => ({ text: `${number}`, of: () => number }))(this.below(4) - 1);
    const [x, y] = this.times(2, 2, () => this.value(names, depth - 1));
    if (kind === 5) {
      const test = this.condition(names, 0);
      return {
        text: `if ${test.text} then ${x.text} else ${y.text} end`,
        of: (v) => (test.of(v) ? x : y).of(v),
      };
    }
    const operator = this.pick(Object.keys(ARITHMETIC));
    return {
      text: `(${x.text} ${operator} ${y.text})`,
      of: (v) => ARITHMETIC[operator](x.of(v), y.of(v)),
    };
  }

  compare(x, operator, y) {
    return {
      text: `${x.text} ${operator} ${y.text}`,
      of: (v) => COMPARISONS[operator](x.of(v), y.of(v)),
    };
  }

  join(parts, separator) {
    const combine = [', ', ' and '].includes(separator) ? all : any;
    const text = `[${parts.map((part) => part.text).join(separator)}]`;
    return { text, of: (v) => combine(parts.map((part) => part.of(v))) };
  }

  condition(names, depth) {
    const kind = this.below(depth > 0 ? 8 : 3);
    const inner = () => this.condition(names, depth - 1);
    if (kind < 2)
      return this.compare(
        this.value(names, 0),
        this.pick(Object.keys(COMPARISONS)),
        this.value(names, 0),
      );
    if (kind === 2)
      return ((x) => ({ text: `${x.text} IS NOT NULL`, of: (v) => x.of(v) !== null }))(
        this.value(names, 0),
      );
    if (kind === 3) return ((x) => ({ text: `!${x.text}`, of: (v) => not(x.of(v)) }))(inner());
    if (kind < 6)
      return this.join(this.times(2, 3, inner), this.pick([', ', '; ', ' and ', ' or ']));

    const atom = this.atom(names);
    const test = this.below(2)
      ? this.condition(atom.names, depth - 1)
      : this.link(names, atom.bound);
    const [word, holds] = this.pick([
      ['EXISTS', (truths) => truths.includes(true)],
      ['!EXISTS', (truths) => !truths.includes(true)],
      ['ALL', (truths) => !truths.includes(false)],
    ]);
    return {
      text: `${word}[${atom.text}, ${test.text}]`,
      of: (v) => holds(atom.extend(v).map(test.of)),
    };
  }

  /** Alternatives that each equate two atoms, which the compiler splits into separate joins. */
  link(left, right) {
    const equality = () => this.compare(this.value(left, 0), '=', this.value(right, 0));
    return this.join(
      this.times(2, 3, () => this.join(this.times(1, 2, equality), ', ')),
      '; ',
    );
  }

  atom(before) {
    const relation = this.pick(Object.keys(this.arities));
    const bound = [];
    const patterns = this.times(this.arities[relation], this.arities[relation], () => {
      const kind = this.below(7);
      if (kind === 0) return { text: '_' };
      if (kind === 1) return this.value([...before, ...bound]);
      bound.push(`x${this.fresh++}`);
      return { text: bound.at(-1), binds: true };
    });
    const extend = (values) =>
      this.tables[relation].flatMap((row) => {
        const next = { ...values };
        patterns.forEach(({ text, binds }, at) => binds && (next[text] = row[at]));
        return patterns.every(({ of }, at) => !of || COMPARISONS['='](row[at], of(next)))
          ? [next]
          : [];
      });
    const text = `${relation}(${patterns.map((pattern) => pattern.text).join(', ')})`;
    return { text, bound, names: [...before, ...bound], extend };
  }

  body() {
    let [names, matches] = [[], [{}]];
    const [texts, conditions] = [[], []];
    this.times(1, 3, () => {
      const atom = this.atom(names);
      if (names.length > 0 && this.below(2)) conditions.push(this.link(names, atom.bound));
      [names, matches] = [atom.names, matches.flatMap(atom.extend)];
      texts.splice(this.below(texts.length + 1), 0, atom.text);
    });
    if (this.below(3) === 0) {
      const atom = this.atom(names);
      const test = this.condition(atom.names, 1);
      const nulls = Object.fromEntries(atom.bound.map((name) => [name, null]));
      matches = matches.flatMap((values) => {
        const found = atom.extend(values).filter(test.of);
        return found.length > 0 ? found : [{ ...values, ...nulls }];
      });
      names = atom.names;
      texts.splice(this.below(texts.length + 1), 0, `OPTIONAL[${atom.text}, ${test.text}]`);
    }
    conditions.push(...this.times(0, 1, () => this.condition(names, 2)));
    return {
      names,
      text: [...texts, ...conditions.map(({ text }) => text)].join(', '),
      matches: matches.filter((values) => conditions.every(({ of }) => of(values))),
    };
  }

  rule(head = 'q') {
    const { names, text, matches } = this.body();
    const [key, last] = this.times(2, 2, () => this.value(names));
    const aggregate = this.pick([...Object.keys(AGGREGATES), '', '', '', '']);
    let rows = matches.map((values) => [key.of(values), last.of(values)]);
    if (aggregate) {
      rows = [...new Set(rows.map(([first]) => first))].map((group) => {
        const values = rows.filter(([first]) => first === group).map(([, second]) => second);
        return [group, AGGREGATES[aggregate](values)];
      });
    }
    const distinct = this.pick(['*', '', '']);
    if (distinct) rows = [...new Set(bag(rows))].map((row) => JSON.parse(row));
    const limit = this.pick([2, 0, 0, 0]);
    if (limit)
      rows = rows.sort((x, y) => ascending(x[0], y[0]) || ascending(x[1], y[1])).slice(0, limit);
    return {
      rows,
      text: `${head}(${key.text}, ${aggregate}(${last.text})) ${distinct} ${limit ? `| ${limit}` : ''} :- ${text}.`,
    };
  }
}
