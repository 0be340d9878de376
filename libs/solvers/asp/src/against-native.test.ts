// DEEPDIVE_ASP_THOROUGH=1 adds clingo's large example instances, and many more random programs.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { packageFile } from '#base/installation';
import { runCommand } from './index.js';
import { answers, grounded, sorted } from './testing/controls.js';
import { describeWithNative, native } from './testing/native.js';

const THOROUGH = Boolean(process.env.DEEPDIVE_ASP_THOROUGH);
const EXAMPLES = resolve(process.env.CLINGO_UPSTREAM ?? packageFile('../clingo'), 'examples');

/** From clingo's text output: its optimum, and the models of its last call that reach it. */
function outcomeOf({ status, stdout }) {
  const optimum = /^Optimization : (.*)/m.exec(stdout)?.[1];
  const lastCall = stdout.slice(stdout.lastIndexOf('Solving...'));
  const found = [...lastCall.matchAll(/^Answer: .*\n(.*)\n(?:Optimization: (.*))?/gm)];
  const best = found.filter(([, , cost]) => cost === optimum);
  const models = best.map(([, atoms]) => atoms.split(' ').sort().join(' '));
  return { status, optimum, models: [...new Set(models)].sort() };
}

describeWithNative()('random programs', () => {
  const atom = fc.constantFrom('a', 'b', 'c', '-a', 'p(1)', 'p(2)', 'p(X)', 'q(X)', 'q(3-X)');
  const literal = fc
    .tuple(fc.constantFrom('', '', 'not ', 'not not '), atom)
    .map((x) => x.join(''));
  const list = (item, glue) =>
    fc.array(item, { minLength: 1, maxLength: 3 }).map((x) => x.join(glue));
  const weight = fc.integer({ min: -2, max: 3 });
  const element = fc.tuple(weight, literal).map(([w, l]) => `${w},X : ${l}`);
  const aggregate = fc
    .tuple(
      fc.constantFrom('sum', 'count', 'min', 'max'),
      list(element, ';'),
      fc.constantFrom('<', '>=', '!='),
      weight,
    )
    .map(([kind, elements, sign, bound]) => `#${kind} { ${elements} } ${sign} ${bound}`);
  const body = fc.array(fc.oneof(literal, literal, aggregate), { minLength: 1, maxLength: 2 });
  const head = fc.oneof(
    atom,
    list(atom, ';'),
    list(atom, ';').map((x) => `{ ${x} }`),
    fc.constant(''),
  );
  const rule = fc.tuple(head, body).map(([h, b]) => `${h} :- ${[...b, 'X = 1..2'].join('; ')}.`);
  const weak = fc
    .tuple(literal, weight, fc.nat(1))
    .map(([l, w, p]) => `:~ ${l}, X = 1..2. [${w}@${p}, X]`);
  const program = fc
    .tuple(fc.array(rule, { minLength: 3, maxLength: 8 }), fc.array(weak, { maxLength: 3 }))
    .map((parts) => ['{ b; p(1..2) }.', ...parts.flat()].join('\n'));
  const programs = fc.sample(program, { seed: 9, numRuns: THOROUGH ? 200 : 12 });

  test.each(programs.map((text, i) => [i, text]))(
    'program %i has the same answer sets and optima',
    async (_, text) => {
      const expected = (mode) => outcomeOf(native(['0', `--opt-mode=${mode}`], text));
      const control = await grounded(text, { arguments: ['0', '--opt-mode=optN'] });
      const found = [];
      const { status, model } = await control.solve({ onModel: (each) => found.push(each) });
      const optimal = found.filter((each) => each.optimalityProven || each.cost.length === 0);
      expect({
        status: status === 'SAT' ? 30 : 20,
        optimum: model?.cost.join(' ') || undefined,
        models: optimal.map(sorted).sort(),
      }).toEqual(expected('optN'));
      await control.configure({ 'solve.opt_mode': 'ignore' });
      expect(await answers(control)).toEqual(expected('ignore').models);
    },
  );
});

describeWithNative(EXAMPLES)("clingo's examples", () => {
  const TOGETHER = [
    'gringo/acyc/encoding.lp gringo/acyc/instance.lp',
    'gringo/gbie/gbie1.lp gringo/gbie/instances/sat_01.lp',
    'gringo/gbie/gbie2.lp gringo/gbie/instances/unsat_01.lp',
    'gringo/prime-implicants/encoding.lp gringo/prime-implicants/instance.lp',
    'gringo/rec-cond/encoding.lp gringo/rec-cond/instance.lp',
    'gringo/toh/tohE.lp gringo/toh/tohI.lp',
    'clingo/15puzzle/encoding.lp clingo/15puzzle/instance1.lp',
    'clingo/unblock/unblock.lp clingo/unblock/inst1.lp',
  ];
  const MOST_MODELS = 2000;
  // clingo 5.4, which Debian 12 has, breaks on the pool in this one's `#external`.
  const BEYOND_NATIVE = 'clingo/external/external.lp';

  function plainPrograms() {
    try {
      return readdirSync(EXAMPLES, { recursive: true }).filter(
        (file) =>
          file.endsWith('.lp') &&
          file !== BEYOND_NATIVE &&
          !readFileSync(join(EXAMPLES, file), 'utf8').includes('#script'),
      );
    } catch {
      return [];
    }
  }

  const alone = plainPrograms().filter(
    (file) => THOROUGH || /^(clingo|gringo).*(example\d*|queens1)\.lp/.test(file),
  );
  test.each([...TOGETHER, ...alone.sort()])(
    '%s has the same answer sets and optima',
    async (names) => {
      const files = names.split(' ').map((name) => join(EXAMPLES, name));
      const words = [...files, `--models=${MOST_MODELS}`, '--opt-mode=optN', '--const=imax=20'];
      let stdout = '';
      const status = await runCommand({
        words,
        constants: [],
        signal: new AbortController().signal,
        onStdout: (text) => (stdout += text),
        onStderr() {},
      });
      expect(outcomeOf({ status, stdout })).toEqual(outcomeOf(native(words)));
    },
  );
});
