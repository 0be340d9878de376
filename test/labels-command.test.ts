import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { embeddedUrl, withConnection } from '#base/database';
import { packageFile } from '#base/installation';
import { importLabels, labelItem, readItems, readSamples } from '#review/labelling';
import { compileApp, databaseUrl } from '#store/project';
import { TestApp, until } from './support/app.js';
import { describeWithFiles, upstream } from './support/prerequisites.js';

const PROGRAM = `married?(a text, n int).`;
const inDatabase = async (app, work) => withConnection(await databaseUrl(app.folder), work);
const labelsOf = (app, subject = 'married') =>
  app.rows(`SELECT key, verdict, tags, note FROM dd_labels WHERE subject = '${subject}'`);

describe('files of labels', () => {
  const app = new TestApp({
    'app.ddlog': PROGRAM,
    'given.csv': `N;a;label;tags;note\n07;-x;Yes;odd, rare;=SUM(A1)\n2;it's "b";0;;"two\nlines \\ é"\n3;c;?;;\n4;d;;;\n`,
  });

  test('are read as people write them, and every export gives the same labels back', async () => {
    expect((await app.ok('labels', 'import', 'married', 'given.csv')).stderr).toContain('3 labels');
    const labels = await labelsOf(app);
    expect(labels[0]).toBe('{"a": "-x", "n": "7"}\tcorrect\t{odd,rare}\t=SUM(A1)');
    const formats = ['csv', 'json', 'sql'];
    await Promise.all(
      formats.map((format) => app.ok('labels', 'export', 'married', `out.${format}`)),
    );
    expect(app.read('out.csv')).toContain(`'-x,7,true,false,"[""odd"",""rare""]",'=SUM(A1),`);
    expect(JSON.parse(app.read('out.json'))[1]).toMatchObject({
      a: 'c',
      label: null,
      unsure: true,
      tags: [],
    });
    for (const format of ['csv', 'json']) {
      await app.ok('labels', 'import', `task:${format}`, `out.${format}`);
      expect(await labelsOf(app, `task:${format}`)).toEqual(labels);
    }
    await inDatabase(app, (db) => db.query(app.read('out.sql')));
    expect(await app.rows('SELECT a, note FROM married_labels WHERE NOT label')).toEqual([
      `it's "b"\ttwo\\nlines \\\\ é`,
    ]);
  });

  test('change no saved label unless asked, and a bad one changes nothing', async () => {
    const before = await labelsOf(app);
    app.write({
      'other.tsv': 'a\tn\tlabel\nnew\t1\tt\n-x\t7\tf\n',
      'bad.tsv': 'a\tn\tlabel\nnew\t1\tt\nz\t1\tperhaps\n',
    });
    const [clash, bad] = await Promise.all(
      ['other.tsv', 'bad.tsv'].map((file) => app.fails('labels', 'import', 'married', file)),
    );
    expect(clash).toMatch(/other.tsv:3: 1 saved label would be overwritten[^]*--replace/);
    expect(bad).toContain('bad.tsv:3: "perhaps" is no label');
    expect(await labelsOf(app)).toEqual(before);
    await app.ok('labels', 'import', 'married', 'other.tsv', '--replace');
    expect((await labelsOf(app))[0]).toBe('{"a": "-x", "n": "7"}\tincorrect\t{odd,rare}\t=SUM(A1)');
  });

  /** Imports a file under a subject of its own, or as the relation's keys, and gives its labels. */
  async function imported(subject, name, text, { typed = false } = {}) {
    app.write({ [name]: text });
    const relation = typed ? compileApp(app.folder).program.relations[0] : undefined;
    await inDatabase(app, (db) => importLabels(db, app.path(name), { subject, relation }));
    return labelsOf(app, subject);
  }

  test.each([
    ['spaced.csv', 'a, n, label, note\nAnn Lee, 1200, true, fine\n'],
    ['quoted.tsv', '"a"\t"n"\t"label"\t"note"\n"Ann Lee"\t1200\t1\t"fine"\n'],
    ['commas.tsv', 'a,n,label,note\nAnn Lee,1200,true,fine\n'],
    ['pandas.csv', 'a,n,label,note\nAnn Lee,1200.0,1.0,fine\n'],
    ['exponent.csv', 'a,n,label,note\nAnn Lee,1.200E+03,TRUE,fine\n'],
  ])('mean the same as %s', async (name, text) => {
    expect(await imported(name, name, text, { typed: true })).toEqual([
      '{"a": "Ann Lee", "n": "1200"}\tcorrect\t{}\tfine',
    ]);
  });

  test.each(['1.000', '1.2E+03'])('are refused at the line with the key %s', async (n) => {
    await expect(
      imported('unfit', 'unfit.csv', `a,n,label\nx,1,true\ny,${n},true\n`, { typed: true }),
    ).rejects.toThrow('unfit.csv:3: a key does not fit married');
  });

  test("of a task keep the key that its labels have, whatever the file's other columns", async () => {
    await imported('task:t', 'first.csv', 'id,Label,NOTE\n1,true,one\n');
    expect(await imported('task:t', 'second.csv', 'ID,label,remarks\n2,false,x\n')).toEqual([
      '{"id": "1"}\tcorrect\t{}\tone',
      '{"id": "2"}\tincorrect\t{}\t',
    ]);
  });

  test('reach a rule in the columns that it declares', async () => {
    app.write({
      'app.ddlog': `${PROGRAM} @labels("married") judged(label boolean, n int).
        @labels(task="csv") remarks(a text, tags text[], note text). @labels(task="csv") lost(b text).`,
    });
    expect((await app.ok('do', 'judged', 'remarks', 'lost')).stderr).toContain(
      'lost leaves out 3 labels with the key (a, n)',
    );
    expect(await app.rows('judged')).toEqual(['f\t2', 'f\t7', 't\t1']);
    expect((await app.rows('remarks')).slice(0, 2)).toEqual([
      '-x\t{odd,rare}\t=SUM(A1)',
      'c\t{}\t\\N',
    ]);
    app.edit('app.ddlog', '"married"', '"maried"');
    expect(await app.fails('compile')).toMatch(/names maried[^]*did you mean `?married/);
  });
});

describe('a Mindtagger task', () => {
  const folder = 'labeling/married-precision';
  const conf = `${folder}/mindtagger.conf`;
  const tags = {
    'Ann\t1': { is_correct: true, severity: 3, typo: true, negated: false },
    'Gone\t9': { is_correct: 'Unknown', note: 'old' },
  };
  const app = new TestApp({
    'app.ddlog': PROGRAM,
    [conf]: 'title: Couples\nitems { file: sample.csv, key_columns: [a, n] }',
    [`${folder}/sample.csv`]:
      'a,n,expectation,words,at\nAnn,1,0.9,"{Ann,wed}",0\nBo,2,0.8,"{see,Bo}",1\n',
    [`${folder}/tags.json`]: JSON.stringify({ version: 1, key_columns: ['a', 'n'], by_key: tags }),
    [`${folder}/template.html`]: `<mindtagger mode="precision"><template for="each-item">
      <p mindtagger-word-array="item.words"><mindtagger-highlight-words from="item.at" length="1" with-style="color: red"/></p>
      </template></mindtagger>`,
  });
  const label = (key, change) => inDatabase(app, (db) => labelItem(db, 1, key, change));

  test('opens with `mindbender tagger`, and has its new labels in tags.json when that ends', async () => {
    const catalog = await embeddedUrl(`catalog_${randomBytes(6).toString('hex')}`);
    const child = spawn(packageFile('bin/mindbender'), ['tagger', conf, '--no-open'], {
      cwd: app.folder,
      env: { ...process.env, PORT: '0', DEEPDIVE_CATALOG_URL: catalog },
    });
    let said = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (said += text));
    const ended = once(child, 'close');
    try {
      await until(() => said.includes('Ctrl-C') || child.exitCode !== null);
      expect(said).toMatch(
        /2 items, filed under married; read 2 labels[^]*http:\S+\/labelling\/1#/,
      );
      expect(
        await inDatabase(app, (db) => readItems(db, 1, { offset: 0, limit: 9 })),
      ).toMatchObject([
        { probability: 0.9, label: { verdict: 'correct', tags: ['severity: 3', 'typo'] } },
        { parts: [{ words: ['see', 'Bo'], highlights: [{ words: [1], colour: 'red' }] }] },
      ]);
      await label({ a: 'Bo', n: '2' }, { verdict: 'incorrect' });
      await label({ a: 'Ann', n: '1' }, { tags: ['severity: 3'] });
    } finally {
      child.kill('SIGINT');
      await ended;
    }
    expect(JSON.parse(app.read(`${folder}/tags.json`)).by_key).toEqual({
      ...tags,
      'Ann\t1': { is_correct: true, severity: 3, negated: false },
      'Bo\t2': { is_correct: false },
    });
  });

  test('loses no label when its tags.json disagrees, is spoilt or is gone', async () => {
    await label({ a: 'Bo', n: '2' }, { verdict: 'unsure' });
    const before = await labelsOf(app);
    app.edit(`${folder}/tags.json`, '"is_correct": false', '"is_correct": true');
    const edited = app.read(`${folder}/tags.json`);
    expect((await app.ok('labels', 'open', conf, '--write-tags')).stderr).toContain(
      'differ on 1 item',
    );
    expect(app.read(`${folder}/tags.json`)).toBe(edited);
    app.write({ [`${folder}/tags.json`]: edited.replace(',', ',,') });
    expect(await app.fails('labels', 'open', conf)).toContain('tags.json:2: this is not JSON');
    app.remove(`${folder}/tags.json`);
    expect((await app.ok('labels', 'open', conf)).stdout).toBe('1\n');
    expect(await labelsOf(app)).toEqual(before);
    app.write({ [`${folder}/tags.json`]: '{"Bo\\t2": {"is_correct": "maybe"}}' });
    expect((await app.ok('labels', 'open', conf)).stderr).toContain('is_correct is not true');
  });
});

const EXAMPLES = upstream('../mindbender/examples/labeling');

describeWithFiles(EXAMPLES)("Mindbender's own tasks", () => {
  test('open with their items, highlights and kinds of mark', async () => {
    const app = new TestApp({ 'app.ddlog': '' });
    cpSync(EXAMPLES, app.folder, { recursive: true, dereference: true });
    const tasks = ['precision', 'precision-parameterized', 'recall', 'recall-relation'];
    const { stderr } = await app.ok(
      'labels',
      'open',
      ...tasks.map((task) => `genomics-${task}/mindtagger.conf`),
    );
    expect(stderr).not.toContain('warning');
    await inDatabase(app, async (db) => {
      const samples = (await readSamples(db)).reverse();
      expect(samples.map(({ markKinds }) => markKinds.map(({ roles }) => roles.length))).toEqual([
        [],
        [],
        [],
        [1, 1],
        [2],
      ]);
      const items = await readItems(db, 1, { offset: 0, limit: 1000 });
      expect(items).toHaveLength(
        app.read('genomics-precision/gene_mentions.tsv').trim().split('\n').length - 1,
      );
      for (const { parts, fields } of items) {
        const { highlights } = parts.find(({ kind }) => kind === 'words');
        expect(highlights[0]).toEqual({
          colour: 'yellow',
          words: new Map(fields).get('mention_pos').match(/\d+/g).map(Number),
        });
      }
    });
  });
});

describeWithFiles(upstream('examples/spouse/labeling'))("The tutorial's tasks", () => {
  test('light the two people of each item, and have the verdicts of their tags.json', async () => {
    const app = new TestApp({ 'app.ddlog': 'has_spouse?(p1_id text, p2_id text).' });
    cpSync(upstream('examples/spouse/labeling'), app.folder, { recursive: true });
    const confs = ['', '-with_features'].map((end) => `has_spouse-precision${end}/mindtagger.conf`);
    expect((await app.ok('labels', 'open', ...confs)).stderr).not.toContain('warning');
    const { by_key } = JSON.parse(app.read('has_spouse-precision/tags.json'));
    const count = (...verdicts) =>
      Object.values(by_key).filter(({ is_correct }) => verdicts.includes(is_correct)).length;
    await inDatabase(app, async (db) => {
      expect((await readSamples(db, 1))[0]).toMatchObject({
        subject: 'has_spouse',
        estimates: [{ successes: count(true), trials: count(true, false) }],
      });
      for (const id of [1, 2]) {
        for (const { parts, fields } of await readItems(db, id, { offset: 0, limit: 100 })) {
          const { words, highlights } = parts.find(({ kind }) => kind === 'words');
          const lit = highlights.map((each) => each.words.map((at) => words[at]).join(' '));
          expect(lit).toEqual(['p1_text', 'p2_text'].map((name) => new Map(fields).get(name)));
        }
      }
    });
  });
});
