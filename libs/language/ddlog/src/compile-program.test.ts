import { compiled, expectMarked } from './testing/marked-source.js';

const SCHEMA = `
  person(id int, name text). note(id int, body json, tags text[]).
  happy?(id int). mood?(@key id int, kind text).
  function shout over (id int, name text) returns rows like person
    implementation "udf/shout.py" handles tsj lines.
`;
const relation = (program, name) => program.relations.find((each) => each.name === name);
const UDF = 'implementation "f" handles tsv lines.';

describe('an error is pointed at, with its likely fix', () => {
  test.each([
    ['q(x) :- «persno»(x, _).', 'unknown-relation', 'did you mean `person`'],
    ['q(x) :- person(x, _), !«persno»(x, _).', 'unknown-relation', 'did you mean `person`'],
    ['q(x) :- person(x, n), «starts_with»(n, "a").', 'unknown-relation', 'square brackets'],
    ['«hapy»(x) = TRUE :- person(x, _).', 'unknown-relation', 'did you mean `happy`'],
    ['person += «shuot»(1, "a") :- TRUE.', 'unknown-function', 'did you mean `shout`'],
    ['q(n) :- «person(n)», n > 1.', 'column-count', 'person(id, name)'],
    ['«person(x)» :- note(x, _, _).', 'column-count', 'has 2 columns, but is given 1'],
    ['q(x) :- person(x, _). «q(x, x)» :- person(x, _).', 'column-count', 'first rule'],
    ['«note += shout»(1, "a") :- TRUE.', 'column-count', 'returns rows like note'],
    ['person += «shout(1, "a", 2)» :- TRUE.', 'argument-count', 'has 2 parameters'],
    [
      'q(1, "a") :- TRUE. «q» += shout(1, "a") :- TRUE.',
      'undeclared-target',
      'q(id integer, name text).',
    ],
    ['q(«nmae», nmae) :- person(_, name).', 'unbound-variable', 'did you mean `name`'],
    ['q(«n») :- person(x, _), EXISTS[person(x, n)].', 'unbound-variable', 'not seen outside'],
    ['q(«x») :- person(x, _); note(_, _, _).', 'unbound-variable', 'each body'],
    ['happy(x) = «true» :- person(x, _).', 'unbound-variable', '`TRUE`'],
    ['@weight(«f») happy(x) :- TRUE.', 'unbound-variable', '`f`'],
    ['q(«_») :- person(x, _).', 'placeholder', '`NULL`'],
    ['q(x) :- person(x, _), person(_, «x»).', 'type-mismatch', 'is text, but `x` is integer'],
    ['q(x) :- person(x, n), «n > 3».', 'type-mismatch', '`n` is text, but `3` is integer'],
    ['q(n) :- person(«"Ann"», n).', 'type-mismatch', 'column `id` of `person` is integer'],
    ['person(«n», x) :- mood(x, n).', 'type-mismatch', '`::integer`'],
    [
      'note(x, b, «b») :- j(x, b). j(x int, b json).',
      'type-mismatch',
      'declare the column as `json`',
    ],
    ['happy(x) = «x» :- person(x, _).', 'type-mismatch', 'a label is boolean'],
    ['q(«n» + 1) :- person(_, n).', 'type-mismatch', '`||`'],
    ['q(SUM(«n»)) :- person(_, n).', 'type-mismatch', 'needs numbers'],
    ['q(«b»[1]) :- note(_, b, _).', 'type-mismatch', 'json_array_element_text'],
    ['q(x) :- person(x, _), «x» LIKE "1%".', 'type-mismatch', '`::text`'],
    ['q(x) :- person(x, _), «x + 1».', 'type-mismatch', 'true or false'],
    ['q(if x > 1 then x else «n» end) :- person(x, n).', 'type-mismatch', '`n` is text'],
    ['q(x) :- person(x, _). q(«n») :- person(_, n).', 'type-mismatch', 'another rule is integer'],
    ['p(x) :- q(x), «x = TRUE». q(COUNT(x)) :- person(x, _).', 'type-mismatch', 'bigint'],
    ['q(x) :- person(x, _), «COUNT(x)» > 1.', 'misplaced-aggregate', 'another rule'],
    ['q(MAX(«SUM(x)»)) :- person(x, _).', 'misplaced-aggregate', '`SUM`'],
    ['q(«x + COUNT(n)») :- person(x, n).', 'ungrouped-variable', 'place of its own'],
    ['q(x) :- person(x, _), [«happy(y)»; y > 1].', 'atom-in-condition', 'EXISTS'],
    ['q(x) :- person(x, _), «OPTIONAL[x > 1]».', 'quantifier-atoms', 'one atom'],
    ['q(x) :- person(x, _), «EXISTS[x > 1]».', 'quantifier-atoms', 'needs an atom'],
    ['q(x) :- person(x, _), !«OPTIONAL[happy(x)]».', 'misplaced-optional', 'among the atoms'],
    ['a(x) :- b(x). b(x) :- person(x, _), !«a»(x).', 'cycle', '`b` needs `a`, which needs `b`'],
    ['person += shout(x, n) :- «person»(x, n).', 'cycle', '`person` needs `person`'],
    [
      'sure(x) :- «happy_inference»(x, _, _, _, _). mood(x, "a") :- sure(x).',
      'cycle',
      '`sure` needs `happy_inference`, which needs `mood`, which needs `sure`',
    ],
    [
      'sure(x) :- «happy_inference»(x, _, _, _, _). @weight(1) happy(x) :- sure(x).',
      'cycle',
      '`sure` needs `happy_inference`, which needs an inference rule, which needs `sure`',
    ],
    [
      '@weight(p) happy(x) :- «happy_inference»(x, _, _, _, p).',
      'cycle',
      'an inference rule needs',
    ],
    ['«person»(id int).', 'duplicate-relation', 'declared already'],
    ['«Person»(x, n) :- mood(x, n).', 'name-clash', 'one table'],
    ['r(a int, «A» int).', 'duplicate-column', 'rename'],
    ['v?(«dd_id» int).', 'reserved-column', 'variable relation'],
    ['box(«xmin» int).', 'reserved-column', 'every table'],
    ['«happy_inference»(id int).', 'reserved-relation', 'made by inference'],
    [`function «shout» over (a int) returns (a int) ${UDF}`, 'duplicate-function', 'already'],
    [
      `q(f(x)) :- happy(x). function f over rows like «q» returns (a int) ${UDF}`,
      'untyped-column',
      '::type',
    ],
    ['«person»(x, "a") = TRUE :- happy(x).', 'not-a-variable', 'person?(…)'],
    ['@weight(1) «person»(x, _) :- TRUE.', 'not-a-variable', 'person?(…)'],
    ['«happy(x) => happy(y)» :- TRUE.', 'missing-weight', '@weight("?")'],
    ['«happy(x) = happy(y)» :- x < y.', 'missing-weight', '@weight("?")'],
    ['@weight(1, «2») happy(x) :- TRUE.', 'bad-weight', 'at most one constant'],
    ['«@wieght(n)» happy(x) :- person(x, n).', 'misspelt-annotation', 'did you mean `@weight`'],
    ['«@labels(TRUE)» happy(x) :- person(x, _).', 'misspelt-annotation', '`@label`'],
    ['@weight(1) «@featurevalue(x)» happy(x) :- TRUE.', 'misspelt-annotation', '`@feature_value`'],
    ['q(«@orderby("DESC")» x) | 1 :- happy(x).', 'misspelt-annotation', '`@order_by`'],
    ['«@allrows» person += shout(1, "a") :- TRUE.', 'misspelt-annotation', '`@all_rows`'],
    ['@labels(«"hapy"») seen(id int).', 'bad-labels', 'did you mean `happy`'],
    ['«@labels» seen(id int).', 'bad-labels', '@labels("happy")'],
    ['@labels("happy") seen(ID int, «verdict» boolean).', 'bad-labels', 'are id, label, tags'],
    ['«@labels(task="t")» seen(id int). seen(1) :- TRUE.', 'bad-labels', 'all that fills'],
    ['«@weight» happy(x) :- TRUE.', 'bad-weight', 'a number'],
    ['@weight(1) «happy(x)» ^ mood(x, _) :- TRUE.', 'mixed-variables', 'all Boolean'],
    ['@weight(1) !«mood(x, _)» :- TRUE.', 'negated-category', 'negative weight'],
    ['@weight(1) @semantics(«"linear"») happy(x) :- TRUE.', 'bad-semantics', 'only for'],
    ['@weight(1) @name(«7») happy(x) :- TRUE.', 'bad-annotation', 'string'],
    ['@parallelism(«0») person += shout(1, "a") :- TRUE.', 'bad-annotation', 'at least 1'],
    [
      '@name("a b") @weight(1) happy(x) :- TRUE. @name(«"A-B"») @weight(2) happy(x) :- TRUE.',
      'duplicate-rule-name',
      '`a_b`',
    ],
  ])('%s', (text, ...expected) => {
    expect(expectMarked(SCHEMA + text, [expected]).program).toBeUndefined();
  });
});

describe('what is only suspect gets a warning, and still compiles', () => {
  test.each([
    ['r(«@serchable» a text).', 'unknown-annotation', 'did you mean `searchable`'],
    ['«@word» q(x) :- happy(x).', 'unknown-annotation'],
    ['«@timeout(5)» function f returns (a int) implementation "f.lp".', 'misplaced-annotation'],
    [`«@options(a=1)» function f over (a int) returns (a int) ${UDF}`, 'misplaced-annotation'],
    ['«@key» r(a text).', 'misplaced-annotation', 'goes on a column'],
    ['r(@references(«person») a int).', 'bad-annotation', 'not a constant'],
    ['r(a «string»).', 'unknown-type', 'did you mean `text`'],
    ['«person»(id integer, name TEXT).', 'duplicate-relation', 'twice'],
    [SCHEMA.slice(SCHEMA.indexOf('function')).replace('shout', '«shout»'), 'duplicate-function'],
    ['person += «shout(x)» :- happy(x).', 'argument-count', 'is given 1'],
    ['person += shout(«k», k) :- mood(_, k).', 'argument-type', 'parameter `id` is int'],
    ['q(x) :- person(x, «NULL»).', 'null-comparison', 'IS NULL'],
    ['q(x) :- person(x, «null»).', 'lower-case-constant', '`NULL`'],
    ['«persom»(x, k) :- mood(x, k).', 'misspelt-head', 'did you mean `person`'],
    ['«@weight(1, x)» happy(x) :- TRUE.', 'bad-weight', 'ignored'],
    ['@weight(1) happy(x) «*» :- person(x, _).', 'ignored-distinct', 'no effect'],
  ])('%s', (text, ...expected) => {
    expect(expectMarked(SCHEMA + text, [expected]).program).toBeDefined();
  });
});

test('a fault in an atom is not held against the variables that it binds', () => {
  const text = 'q(x + 1, n || "a", z + COUNT(x)) :- «nobody»(x, z), «person(n)», person(x, n).';
  expectMarked(SCHEMA + text, [['unknown-relation'], ['column-count']]);
});

describe('the program', () => {
  test('is plain data, with each relation after those that it reads', () => {
    const program = compiled(`
      best(x) :- V_inference(x, _, _, _, p), p > 0.9.
      @weight(f) V(x) :- feature(x, f).
      feature(x, x % 2) :- base(x), !EXISTS[banned(x)].
      V(x) :- base(x).
      V?(x int). base(x int). banned(x int).`);
    expect(JSON.parse(JSON.stringify(program))).toEqual(program);
    const names = program.relations.map(({ name }) => name);
    expect(names).toEqual(['base', 'v', 'banned', 'feature', 'best']);
    expect(relation(program, 'feature').rules[0].reads).toEqual(['base', 'banned']);
    expect(relation(program, 'best').rules[0].reads).toEqual(['v_inference']);
    expect(program.inferenceRules[0].factors.reads).toEqual(['feature']);
  });

  test('folds the names of tables and columns, but not those that a UDF sees', () => {
    const program = compiled(`
      @Source Docs(@references(relation="a", 2) docId INT). n(x) :- DOCS(x).
      function Go over rows like Docs returns (outId int) ${UDF}`);
    expect(program.relations).toMatchObject([
      {
        name: 'docs',
        spelling: 'Docs',
        declared: true,
        annotations: [{ name: 'source', args: {} }],
        columns: [{ name: 'docid', type: 'int', annotations: [{ args: { relation: 'a', 1: 2 } }] }],
      },
      { name: 'n', declared: false, columns: [{ name: 'column_0', inferredType: 'integer' }] },
    ]);
    expect(program.functions).toMatchObject([
      { name: 'Go', parameters: [{ name: 'docId' }], returns: [{ name: 'outId' }] },
    ]);
  });

  test('has the same SQL whatever the layout, comments and names of variables', () => {
    const sql = (rule) => relation(compiled(SCHEMA + rule), 'q').rules[0].sql;
    expect(sql('q(a,count(b)):-person(a,b),a>1,!happy(a).')).toBe(
      sql('q((id), COUNT(n)) :- # who\n person(id, n) and [id > 1],\n not EXISTS[happy(id)].'),
    );
  });

  test('takes a variable with some keys as categorical, unless a rule needs a Boolean', () => {
    expect(relation(compiled(SCHEMA), 'mood').variable).toEqual({
      keys: ['id'],
      categories: ['kind'],
    });
    const { program } = expectMarked(
      '«v»?(@key a int, b int). @weight(1) v(a, b) => v(b, a) :- TRUE.',
      [['partial-key']],
    );
    expect(program.relations[0].variable).toEqual({ keys: ['a', 'b'], categories: [] });
  });

  test('gives `rows like` the inferred types of a head, and the labels of a variable', () => {
    const { functions } = compiled(`${SCHEMA}
      counts(n, COUNT(x), ARRAY_AGG(x / 2.0)) :- person(x, n).
      function f over rows like counts returns rows like happy ${UDF}
      happy += f(n, c, a) :- counts(n, c, a).`);
    expect(functions[1].parameters.map(({ type }) => type)).toEqual([
      'text',
      'bigint',
      'numeric[]',
    ]);
    expect(functions[1].returns.map(({ name }) => name)).toEqual([
      'id',
      'dd_label',
      'dd_truthiness',
    ]);
  });

  test("takes a call's parallelism from the call, or else from its function", () => {
    const program =
      compiled(`r(a int). @parallelism(3) function f over (a int) returns (a int) ${UDF}
      r += f(1) :- TRUE. @parallelism(1) r += f(2) :- TRUE.`);
    expect(program.relations[0].calls.map(({ options }) => options.parallelism)).toEqual([3, 1]);
  });
});

describe('an inference rule', () => {
  const learned = (parameters) => ({ kind: 'learned', parameters });
  test.each([
    ['@weight(-2.5) happy(x)', 'inf_istrue_happy', 'imply', { kind: 'fixed', value: -2.5 }],
    ['@weight("?") !happy(x)', 'inf_istrue_not_happy', 'imply', learned(0)],
    [
      '@weight(x, y = 1) happy(x), happy(y) => not happy(1)',
      'inf_imply_happy_happy_not_happy',
      'imply',
      learned(2),
    ],
    ['@weight("a", x) happy(x) v !happy(y)', 'inf_or_happy_not_happy', 'or', learned(1)],
    ['@weight(x) happy(x) ^ happy(y)', 'inf_and_happy_happy', 'and', learned(1)],
    ['@weight(x) happy(x) = !happy(y)', 'inf_equal_happy_not_happy', 'equal', learned(1)],
    [
      '@weight(x) @semantics("Linear") happy(x) => happy(y)',
      'inf_linear_happy_happy',
      'linear',
      learned(1),
    ],
    [
      '@weight(x) @semantics("logical") happy(x) => happy(y)',
      'inf_imply_happy_happy',
      'imply',
      learned(1),
    ],
    ['@weight(k) mood(x, k)', 'inf_istrue_mood', 'and-categorical', learned(1)],
    [
      '@name(" Café @ Two-Step") @weight(k) mood(x, k) ^ mood(y, k)',
      'cafe_two_step',
      'and-categorical',
      learned(1),
    ],
  ])('%s is %s', (head, name, factorFunction, weight) => {
    const [rule] = compiled(`${SCHEMA}${head} :- TRUE.`).inferenceRules;
    expect(rule).toMatchObject({ name, function: factorFunction, weight });
  });

  test('keeps a name of its own when rules are reordered', () => {
    const rules = ['(n)', '("a")', '("b")', '(1)', '(2)'].map(
      (weight) => `@weight${weight} happy(x) :- person(x, n).`,
    );
    const names = (list) =>
      compiled(SCHEMA + list.join('\n')).inferenceRules.map(({ name }) => name);
    expect(names(rules.toReversed()).toReversed()).toEqual(names(rules));
    expect(new Set(names([...rules, ...rules])).size).toBe(10);
    expect(names(rules)[0]).toMatch(/^inf_istrue_happy_/);
  });
});
