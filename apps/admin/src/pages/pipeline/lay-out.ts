import {
  Graph,
  layout,
  type EdgeLabel,
  type GraphLabel,
  type NodeLabel,
  type Point,
} from '@dagrejs/dagre';
import { edgesOf, type Vertex } from './lineage.js';
import { isRelation, shortName } from './task-names.js';

const BOX_HEIGHT = 32;

/** The canvas on a laptop. */
const CANVAS = { width: 900, height: 720 };
/** The gap between ranks. A deep graph gets the smallest. */
const GAP = { least: 18, most: 48 };

interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Drawing extends Size {
  /** The size of every task's box. */
  readonly box: Size;
  /** By task: the middle of its box. */
  readonly centres: ReadonlyMap<string, Point>;
  readonly edges: readonly { readonly from: string; readonly to: string; readonly path: string }[];
}

/** Room for the longest name, within reason, with its icons and a relation's rows. */
function boxFor(tasks: readonly Vertex[]): Size {
  const widths = tasks.map(
    (task) => 64 + 7.5 * shortName(task).length + (isRelation(task) ? 40 : 0),
  );
  return { width: Math.ceil(Math.min(300, Math.max(184, ...widths))), height: BOX_HEIGHT };
}

/** An edge runs straight through each rank that it passes, and bends only between ranks. */
function pathThrough(stops: readonly Point[], box: Size, downwards: boolean): string {
  const half = (downwards ? box.height : box.width) / 2;
  const at = (along: number, across: number): string =>
    downwards ? `${across} ${along}` : `${along} ${across}`;
  const places = stops.map(({ x, y }) => (downwards ? [y, x] : [x, y]));
  const bends = places.slice(1).map(([along, across], index) => {
    const [before, beside] = places[index];
    const middle = (before + along) / 2;
    return `${index === 0 ? 'M' : 'L'}${at(before + half, beside)}C${at(middle, beside)} ${at(middle, across)} ${at(along - half, across)}`;
  });
  return bends.join('');
}

function draw(tasks: readonly Vertex[], downwards: boolean, gap: number): Drawing {
  const box = boxFor(tasks);
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph(
    downwards
      ? { rankdir: 'TB', ranksep: gap, nodesep: 20, edgesep: 12 }
      : { rankdir: 'LR', ranksep: gap, nodesep: 12, edgesep: 8 },
  );
  for (const { name } of tasks) graph.setNode(name, { ...box });
  const edges = edgesOf(tasks);
  for (const [from, to] of edges) graph.setEdge(from, to, {});
  layout(graph);
  const centreOf = (name: string): Point => graph.node(name) as Point;
  // Between its ends, dagre gives a point in each gap and in each rank, by turns.
  const passed = edges.map(([from, to]) =>
    graph
      .edge(from, to)
      .points!.slice(1, -1)
      .filter((_, index) => index % 2),
  );
  // Its own bounds leave out the edges that go round the outside.
  const { width = 0, height = 0 } = graph.graph();
  const [xs, ys] = [passed.flat().map(({ x }) => x), passed.flat().map(({ y }) => y)];
  const [left, top] = [Math.min(0, ...xs), Math.min(0, ...ys)];
  const shifted = ({ x, y }: Point): Point => ({ x: x - left, y: y - top });
  return {
    box,
    width: Math.max(width, ...xs) - left,
    height: Math.max(height, ...ys) - top,
    centres: new Map(tasks.map(({ name }) => [name, shifted(centreOf(name))])),
    edges: edges.map(([from, to], index) => {
      const stops = [centreOf(from), ...passed[index], centreOf(to)].map(shifted);
      return { from, to, path: pathThrough(stops, box, downwards) };
    }),
  };
}

/** Downwards or to the right, whichever lets the graph be shown larger. */
export function layOut(tasks: readonly Vertex[]): Drawing {
  const extent = ({ width, height }: Drawing): number =>
    Math.max(width / CANVAS.width, height / CANVAS.height);
  const down = draw(tasks, true, GAP.least);
  const across = down.width > CANVAS.width && draw(tasks, false, GAP.most);
  if (across && extent(across) < extent(down)) return across;
  const ranks = (down.height + GAP.least) / (BOX_HEIGHT + GAP.least);
  const spare = (Math.max(1, extent(down)) * CANVAS.height - down.height) / ranks;
  return spare < 2 ? down : draw(tasks, true, Math.min(GAP.most, Math.floor(GAP.least + spare)));
}
