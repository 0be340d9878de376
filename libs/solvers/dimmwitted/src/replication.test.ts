import fc from 'fast-check';
import { averageInto, planShards } from './replication.js';
import { MODEL_REPLICATIONS } from './testing/tables.js';

test('shards visit each item once in all, or once for each replica of the full data', () => {
  const replication = fc.record({
    modelReplication: fc.constantFrom(...MODEL_REPLICATIONS),
    dataReplication: fc.constantFrom('sharding', 'full'),
    threads: fc.integer({ min: 1, max: 9 }),
    nodes: fc.integer({ min: 1, max: 5 }),
  });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), replication, (items, options) => {
      const { shards, replicas, visits } = planShards(items, options);
      const seenBy = Array.from({ length: items }, () => []);
      for (const { first, count, replica } of shards) {
        for (let at = 0; at < count; at++) seenBy[(first + at) % items].push(replica);
      }
      expect(visits).toBe(options.dataReplication === 'full' ? replicas : 1);
      for (const seen of seenBy)
        expect([seen.length, new Set(seen).size]).toEqual([visits, visits]);
      expect(shards.length).toBeLessThanOrEqual(options.threads);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ['single-thread', [0]],
  ['per-core', [0, 1, 2, 3, 4]],
  ['per-node', [0, 0, 1, 1, 1]],
  ['per-machine', [0, 0, 0, 0, 0]],
])('%s gives five threads the replicas %j', (modelReplication, replicas) => {
  const { shards } = planShards(100, { modelReplication, threads: 5 });
  expect(shards.map(({ replica }) => replica)).toEqual(replicas);
});

test('the mean leaves alone what no replica changed', () => {
  const model = new Float64Array(3);
  averageInto(
    [1, 2, 6].map((own) => Float64Array.of(0.1, -Infinity, own)),
    model,
  );
  expect([...model]).toEqual([0.1, -Infinity, 3]);
});
