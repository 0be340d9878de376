import { ground, scoreWorld } from './infer.js';
import { score } from './solving/network.js';
import { failureOf, mapOf, marginalRun, sourcesOf } from './testing/in-process.js';
import { randomProgram } from './testing/random-program.js';
import { wcnfLines } from './write-grounding.js';

const all = Array.from({ length: 250 }, (_, seed) => randomProgram(seed));
const possible = all.filter(({ best }) => best > -Infinity);

function forEach(programs, check) {
  for (const each of programs) {
    try {
      check(each);
    } catch (error) {
      error.message += `\n\n${each.problem.program}\n\n${each.problem.evidence}`;
      throw error;
    }
  }
}

function largestError({ unknown, probabilityOf }, { names, atoms }) {
  expect(unknown).toEqual(expect.arrayContaining(names));
  // An atom that its block's evidence rules out is not reported.
  const found = (name) => atoms[names.indexOf(name)]?.probability ?? 0;
  return Math.max(0, ...unknown.map((name) => Math.abs(found(name) - probabilityOf(name))));
}

describe('on random programs, against trying every world', () => {
  test('the programs have each feature, and some are contradictory', () => {
    for (const feature of [
      /\.$/m,
      /^-\d/m,
      /^-?\d.*EXIST/m,
      /FORALL/,
      /<=>/,
      /q!/,
      /^\*/m,
      /x = y/,
    ]) {
      expect(
        possible.filter(({ problem }) => feature.test(problem.program)).length,
      ).toBeGreaterThan(5);
    }
    expect(all.length - possible.length).toBeGreaterThan(10);
  });

  test('the ground network allows the same worlds, and ranks them alike', () => {
    forEach(possible, ({ problem, worlds }) => {
      const { network, names } = ground(sourcesOf(problem));
      const hasBlock = problem.program.includes('q!');
      const offsets = [];
      for (const { atoms, logMass } of worlds) {
        if (hasBlock && atoms.some((name) => name[0] === 'S' && !names.includes(name))) {
          expect(logMass).toBe(-Infinity);
          continue;
        }
        const { cost, broken } = score(
          network,
          Uint8Array.from(names, (name) => +atoms.includes(name)),
        );
        const isBroken = broken.clauses.length + broken.blocks.length > 0;
        if (isBroken !== (logMass === -Infinity)) throw new Error(`They differ on ${atoms}.`);
        if (!isBroken) offsets.push(cost + logMass);
      }
      expect(Math.max(...offsets) - Math.min(...offsets)).toBeLessThan(1e-9);
    });
  });

  test('a contradictory program is refused, eagerly or lazily, with a place in it', () => {
    forEach(
      all.filter(({ best }) => best === -Infinity),
      ({ problem }) => {
        for (const lazy of [false, true]) {
          expect(failureOf(() => mapOf(problem, { lazy }))).toMatch(
            /p\.mln:\d+:\d+: error: (this is part of the contradiction|the evidence breaks|one atom S)/,
          );
        }
      },
    );
  });

  test.each([
    ['enumeration', {}],
    ['MaxWalkSAT', { neverEnumerate: true, flips: 60 }],
  ])('%s finds a most likely world', (_, settings) => {
    forEach(possible, ({ problem, best, logMass }) => {
      expect(logMass(mapOf(problem, settings).names)).toBeCloseTo(best, 8);
    });
  });

  test('enumeration gives the marginals', () => {
    forEach(possible, (each) =>
      expect(largestError(each, marginalRun(each.problem))).toBeLessThan(1e-9),
    );
  });

  test('MC-SAT comes within 0.04 of each marginal, and 0.01 in the mean', () => {
    const errors = [];
    forEach(possible.slice(0, possible.length / 3), (each) => {
      const result = marginalRun(each.problem, { neverEnumerate: true, samples: 4000 });
      if (!result.exact) errors.push(largestError(each, result));
      expect(errors.at(-1) ?? 0).toBeLessThan(0.04);
    });
    expect(errors.length).toBeGreaterThan(25);
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.01);
  });

  test('lazy grounding finds as likely a world, at the same cost, often from fewer clauses', () => {
    let smaller = 0;
    forEach(possible, ({ problem, best, logMass }) => {
      const [eager, lazy] = [false, true].map((lazy) => mapOf(problem, { lazy }));
      expect(logMass(lazy.names)).toBeCloseTo(best, 8);
      expect(lazy.cost).toBeCloseTo(eager.cost, 8);
      if (lazy.size.clauses < eager.size.clauses) smaller++;
    });
    expect(smaller).toBeGreaterThan(20);
  });

  test('lazy grounding gives the same marginal of one atom, often from fewer clauses', () => {
    let smaller = 0;
    forEach(possible, ({ problem, unknown, probabilityOf }) => {
      for (const query of unknown.slice(0, 2)) {
        const [eager, lazy] = [false, true].map((lazy) =>
          marginalRun({ ...problem, query }, { lazy }),
        );
        expect(lazy.atoms[0]?.probability ?? 0).toBeCloseTo(probabilityOf(query), 8);
        if (lazy.size.clauses < eager.size.clauses) smaller++;
      }
    });
    expect(smaller).toBeGreaterThan(20);
  });

  test("a world's cost is the best one's plus its loss in log probability, eagerly or lazily", () => {
    forEach(possible, ({ problem, worlds, best }) => {
      const { atoms, logMass } = worlds.findLast((world) => world.logMass > -Infinity);
      const { cost } = mapOf(problem);
      for (const lazy of [false, true]) {
        const scored = scoreWorld(sourcesOf(problem), { name: 'w', text: atoms.join('\n') }, lazy);
        expect(scored.broken).toBe('');
        expect(scored.cost).toBeCloseTo(cost + best - logMass, 8);
      }
    });
  });

  test('the optimum of the WCNF is the cost of the most likely world', () => {
    let checked = 0;
    forEach(possible, ({ problem }) => {
      const text = [...wcnfLines(ground(sourcesOf(problem)))];
      const [variables, count, top] = text
        .find((line) => line[0] === 'p')
        .split(' ')
        .slice(2)
        .map(Number);
      const clauses = text
        .filter((line) => /^\d/.test(line))
        .map((line) => line.split(' ').map(Number));
      expect(clauses).toHaveLength(count);
      if (variables > 11) return;
      let least = top;
      for (let bits = 0; bits < 2 ** variables; bits++) {
        const holds = (literal, at) =>
          at > 0 &&
          literal !== 0 &&
          literal > 0 === Boolean((bits >> ((literal > 0 ? literal : -literal) - 1)) & 1);
        const cost = clauses.reduce((sum, clause) => sum + (clause.some(holds) ? 0 : clause[0]), 0);
        if (cost < least) least = cost;
      }
      expect(least).toBeLessThan(top);
      expect(least / 1e6 + Number(text[0].split(' ').at(-1))).toBeCloseTo(mapOf(problem).cost, 4);
      checked++;
    });
    expect(checked).toBeGreaterThan(100);
  });
});
