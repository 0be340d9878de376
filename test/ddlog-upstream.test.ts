import { readdirSync, readFileSync } from 'node:fs';
import { compileProgram, compileQuery, precedenceNotes } from '#language/ddlog';
import { buildRelations, groundVariables } from '../libs/language/ddlog/src/testing/run-program.js';
import { withTestDatabase } from './support/database.js';
import { describeWithFiles, upstream } from './support/prerequisites.js';

const TESTS = 'compiler/ddlog/test';
const read = (path) => ({ name: path, text: readFileSync(upstream(path), 'utf8') });
const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');
const codesOf = (result) => [...new Set(errorsOf(result).map(({ code }) => code))];

function casesIn(folder) {
  return readdirSync(upstream(`${TESTS}/${folder}`))
    .filter((name) => name !== 'README.md')
    .map((name) => [name, read(`${TESTS}/${folder}/${name}/input.ddlog`)]);
}

function outcomesIn(...folders) {
  const cases = folders.flatMap(casesIn);
  return Object.fromEntries(cases.map(([name, source]) => [name, codesOf(compileProgram(source))]));
}

/** Runs all of a program's SQL over empty tables, and gives what the database objects to. */
async function objection(client, program, statements = []) {
  await client.query('BEGIN');
  try {
    await buildRelations(client, program);
    await groundVariables(client, program);
    const inputs = program.relations.flatMap(({ calls }) => calls.map(({ input }) => input.sql));
    const factors = program.inferenceRules.map((rule) => rule.factors.sql);
    for (const sql of [...inputs, ...factors, ...statements]) await client.query(sql);
  } catch (error) {
    return error.message;
  } finally {
    await client.query('ROLLBACK');
  }
}

describeWithFiles(upstream(TESTS))("DeepDive's own DDlog", () => {
  test('its valid programs compile to SQL that runs, but for their real faults', () =>
    withTestDatabase(async (client) => {
      const faults = {};
      for (const [name, source] of ['expected-output-test', 'checker-test'].flatMap(casesIn)) {
        const result = compileProgram(source);
        const fault = result.program ? await objection(client, result.program) : codesOf(result);
        if (fault) faults[name] = fault;
      }
      expect(faults).toEqual({
        arrays: 'function f(integer) does not exist',
        expressions: ['name-clash', 'column-count'],
        'if-then-else': 'function abs(boolean) does not exist',
      });
    }));

  test.each(['spouse', 'smoke', 'chain', 'balance', 'chunking', 'ocr', 'census', 'template'])(
    'its %s app compiles to SQL that runs, and is read alike',
    (app) =>
      withTestDatabase(async (client) => {
        const source = read(`examples/${app}/app.ddlog`);
        const { program, diagnostics } = compileProgram(source);
        expect(diagnostics.map(({ code }) => code)).toEqual(
          app === 'spouse' ? ['argument-count'] : [],
        );
        expect(precedenceNotes(source)).toEqual([]);
        expect(await objection(client, program)).toBeUndefined();
      }),
  );

  test('its faulty programs are refused for the right reason, or accepted on purpose', () => {
    expect(outcomesIn('compile-error-test', 'parse-error-test')).toEqual({
      annotation_semantics: ['bad-semantics', 'unknown-relation'],
      column_dismatch: ['column-count'],
      composing_boolean_categorical_vars: [],
      invalid_variable_schema: ['reserved-column', 'unknown-relation'],
      nested_multiline_comments: ['block-comment'],
      optional_modifier: ['unbound-variable', 'quantifier-atoms'],
      repated_rule_name: ['duplicate-rule-name'],
      unbound_variable_1: ['unbound-variable'],
      unbound_variable_2: ['unbound-variable'],
      unbound_variable_3: ['unbound-variable'],
      unbound_variable_4: ['unbound-variable'],
      unbound_variable_5: ['unbound-variable'],
      undefined_function: ['unknown-function'],
      undefined_relation: ['unknown-relation'],
      undefined_relation_2: ['unknown-relation'],
      weight: ['bad-weight'],
    });
  });

  test('its inference rules keep their names, but for the numbers of those that share one', () => {
    for (const name of [
      'chunking_example',
      'factor_functions',
      'multiple_rules_for_same_head',
      'weights',
    ]) {
      const folder = `${TESTS}/expected-output-test/${name}`;
      const theirs = read(`${folder}/compile.expected`).text.match(/(?<=inference\.factors\.)\w+/g);
      const ours = compileProgram(read(`${folder}/input.ddlog`)).program.inferenceRules;
      expect(ours).toHaveLength(theirs.length);
      ours.forEach((rule, index) => {
        const shared = rule.name.replace(/_[\da-f]{6}$/, '');
        expect(theirs[index]).toMatch(
          new RegExp(`^${shared}${shared === rule.name ? '' : '_+\\d'}$`),
        );
      });
    }
  });

  test('its queries run, but for their real faults', () =>
    withTestDatabase(async (client) => {
      const folder = `${TESTS}/query-test/spouse_example`;
      const { program } = compileProgram(read(`${folder}/app.ddlog`));
      const names = readdirSync(upstream(folder)).filter((name) => name.endsWith('.ddlogq'));
      const results = names.map((name) => [
        name.split('.')[0],
        compileQuery(read(`${folder}/${name}`), program),
      ]);
      const refused = results
        .filter(([, { sql }]) => !sql)
        .map(([name, each]) => [name, codesOf(each)]);
      expect(Object.fromEntries(refused)).toEqual({
        incomplete: ['unbound-variable'],
        redefinition: ['redefined-relation'],
        'schema-check': ['column-count'],
        undefined: ['unknown-relation'],
        union: ['type-mismatch'],
        'union-no-common-vars': ['empty-query'],
      });
      const statements = results.flatMap(([, { sql }]) => sql ?? []);
      expect(await objection(client, program, statements)).toBeUndefined();
    }));
});
