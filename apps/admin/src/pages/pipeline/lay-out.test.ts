import fc from 'fast-check';
import { layOut } from './lay-out.js';
import { edgesOf, lineageOf } from './lineage.js';

const dags = fc
  .array(fc.tuple(fc.constantFrom('derive', 'learn'), fc.array(fc.nat(), { maxLength: 4 })), {
    minLength: 1,
    maxLength: 25,
    size: 'max',
  })
  .map((tasks) =>
    tasks.map(([kind, picks], index) => ({
      name: `t${index}`,
      kind,
      needs: index === 0 ? [] : [...new Set(picks.map((pick) => `t${pick % index}`))],
    })),
  );
const check = (property) => fc.assert(fc.property(dags, property), { seed: 7, numRuns: 25 });

function reached(edges, start) {
  const found = new Set([start]);
  for (const name of found) for (const [from, to] of edges) if (from === name) found.add(to);
  return found;
}
const allEdges = (tasks) => tasks.flatMap(({ name, needs }) => needs.map((need) => [need, name]));

test('the edges that are drawn lead to just what all the needs lead to', () => {
  check((tasks) => {
    for (const { name } of tasks)
      expect(reached(edgesOf(tasks), name)).toEqual(reached(allEdges(tasks), name));
  });
});

test("a task's lineage is the tasks that it reaches or that reach it; one step of it, its neighbours", () => {
  check((tasks) => {
    const [edges, { name, needs }] = [allEdges(tasks), tasks[tasks.length >> 1]];
    const related = tasks
      .map((task) => task.name)
      .filter((other) => reached(edges, name).has(other) || reached(edges, other).has(name));
    expect(lineageOf(tasks, name)).toEqual(new Set(related));
    const next = tasks.filter((task) => task.needs.includes(name)).map((task) => task.name);
    expect(lineageOf(tasks, name, 1)).toEqual(new Set([name, ...needs, ...next]));
  });
});

test('no box covers another, and no edge bends inside a box or outside the drawing', () => {
  check((tasks) => {
    const { centres, edges, box: size, width, height } = layOut(tasks);
    const boxes = [...centres.values()];
    const near = (a, b, share) =>
      Math.abs(a.x - b.x) < share * size.width - 0.01 &&
      Math.abs(a.y - b.y) < share * size.height - 0.01;
    expect(boxes.filter((a) => boxes.some((b) => a !== b && near(a, b, 1)))).toEqual([]);
    const points = edges.flatMap(({ path }) =>
      [...path.matchAll(/(-?[\d.]+) (-?[\d.]+)/g)].map(([, x, y]) => ({ x: +x, y: +y })),
    );
    expect(points.filter(({ x, y }) => x < 0 || y < 0 || x > width || y > height)).toEqual([]);
    expect(points.filter((point) => boxes.some((box) => near(point, box, 0.5)))).toEqual([]);
  });
});
