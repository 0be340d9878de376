// The pages that bench/ui.js visits. Each gives the requests of one visit, drawn with a fixed seed.
import { select } from '#base/database';
import { Random } from '#base/random';

const relation = 'has_spouse';

/** Labels a sample and runs the app, so that there is a run, a snapshot and a change to look at. */
async function makeHistory(app, client) {
  const samples = await client.call('listSamples', { app });
  const drawn = { app, relation, strategy: 'above', threshold: 0.5, size: 100 };
  const { id } =
    samples.toSorted((a, b) => a.id - b.id)[0] ?? (await client.call('drawSample', drawn));
  const keys = (await client.call('listItems', { app, id, limit: 100 })).map(({ key }) => key);
  if (samples.length === 0) {
    for (const key of keys) await client.call('labelItem', { app, id, key, verdict: 'correct' });
    for await (const { run } of client.follow((await client.call('startRun', { app })).id)) {
      if (run && run.status !== 'succeeded') throw new Error(run.summary);
    }
  }
  const [[run], [snapshot]] = [
    await client.call('listRuns', { app }),
    await client.call('listSnapshots', { app }),
  ];
  return { sample: { app, id }, keys, run: { id: run.id }, snapshot: { app, id: snapshot.id } };
}

export async function pagesOf(app, client, db) {
  const history = await makeHistory(app, client);
  const tasks = (await client.call('getPlan', { app })).map(({ name }) => name);
  const random = new Random(1);
  const any = (items) => items[random.below(items.length)];
  const sample = (table, columns, by) =>
    select(db, `SELECT ${columns} FROM ${table} ORDER BY md5(${by}) LIMIT 500`);
  const pairs = await sample('pairs', 'pair_id, name1, name2', 'pair_id');
  const sentences = await sample('sentences', 'content', 'doc_id || sentence_index');
  // Words are drawn as often as they are written, so "the" and "of the" are among them.
  const texts = sentences
    .map(({ content }) => content.toLowerCase().match(/[a-z]+/g) ?? [])
    .filter(({ length }) => length > 3);
  const words = (count) => {
    const text = any(texts);
    const start = random.below(text.length - count + 1);
    return text.slice(start, start + count).join(' ');
  };
  const name = () => any(pairs).name1.replaceAll('"', '');

  const listed = ['listSearchable', { app }];
  const search = (request) => () => [listed, ['search', { app, relation, ...request() }]];
  const quality = (route) => () => [listed, [route, { app, relation }]];
  const { facets } = await client.call('search', { app, relation });
  const clauses = facets.flatMap(({ values }) => values.map(({ clause }) => clause));
  const weights = await select(
    db,
    'SELECT description FROM dd_inference_result_weights_mapping ORDER BY abs(weight) DESC LIMIT 40',
  );

  return {
    'search facts: no query, any page': search(() => ({ offset: 20 * random.below(50) })),
    'search facts: a name': search(() => ({ q: name() })),
    'search facts: a name, above a probability': search(() => ({
      q: name(),
      above: random.next(),
    })),
    'search facts: a word': search(() => ({ q: words(1) })),
    'search facts: two words': search(() => ({ q: words(2) })),
    'search facts: a phrase': search(() => ({ q: `"${words(2)}"` })),
    'search facts: a facet': search(() => ({ q: any(clauses) })),
    'search facts: a feature': search(() => ({
      q: `dd_weight=${JSON.stringify(any(weights).description)}`,
    })),
    'search sentences: two words': search(() => ({ relation: 'sentences', q: words(2) })),
    'search articles: a name': search(() => ({ relation: 'texts', q: name() })),
    'search a plain table: any page': search(() => ({
      relation: 'features',
      offset: 20 * random.below(50),
    })),
    fact() {
      const key = JSON.stringify({ pair_id: any(pairs).pair_id });
      return ['explainFact', 'getLabel'].map((route) => [route, { app, relation, key }]);
    },
    'quality: accuracy': quality('getAccuracy'),
    'quality: features': quality('getFeatures'),
    'quality: supervision': quality('getSupervision'),
    'quality: changes': quality('getChanges'),
    pipeline: () => [
      ['getSession'],
      ['listApps'],
      ['listRuns', { app, limit: 50 }],
      ['getPlan', { app }],
    ],
    'pipeline: a task'() {
      const task = any(tasks);
      return ['getTask', 'listFailedRows'].map((route) => [route, { app, task }]);
    },
    'operations: runs, schedules, workers': () => [
      ['listRuns', { app, limit: 50 }],
      ['listSchedules'],
      ['listWorkers'],
      ['listQueues'],
    ],
    'operations: a run': () =>
      ['getRun', 'listTasks', 'getLogs'].map((route) => [route, history.run]),
    labelling: () =>
      ['listSamples', 'listLabelled', 'listLabellable'].map((route) => [route, { app }]),
    'labelling: drawing a sample'() {
      const strategy = any(['above', 'random', 'uncertain', 'texts']);
      return [['drawSample', { app, relation, strategy, threshold: 0.5, size: 100 }]];
    },
    'labelling: a sample': () => [
      ['getSample', history.sample],
      ['listItems', { ...history.sample, offset: 20 * random.below(5), limit: 20 }],
    ],
    'labelling: a verdict': () => [
      ['labelItem', { ...history.sample, key: any(history.keys), verdict: 'correct' }],
    ],
    reports: () => [
      ['listSnapshots', { app }],
      ['getSnapshot', history.snapshot],
      ['listTrends', { app }],
    ],
  };
}
