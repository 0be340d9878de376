import {
  Graph,
  layout,
  type EdgeLabel,
  type GraphLabel,
  type NodeLabel,
  type Point,
} from '@dagrejs/dagre';
import { edgesOf, type Vertex } from './lineage.js';

export const NODE = { width: 216, height: 32 };

/** The canvas on a laptop. */
const CANVAS = { width: 900, height: 720 };
/** The room between ranks. A deep graph must do with the least. */
const GAP = { least: 18, most: 48 };

export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** By task: the middle of its box. */
  readonly centres: ReadonlyMap<string, Point>;
  readonly edges: readonly { readonly from: string; readonly to: string; readonly path: string }[];
}

/** An edge runs straight through each rank that it passes, and bends only between ranks. */
function pathThrough(stops: readonly Point[], downwards: boolean): string {
  const half = (downwards ? NODE.height : NODE.width) / 2;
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
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph(
    downwards
      ? { rankdir: 'TB', ranksep: gap, nodesep: 20, edgesep: 12 }
      : { rankdir: 'LR', ranksep: gap, nodesep: 12, edgesep: 8 },
  );
  for (const { name } of tasks) graph.setNode(name, { ...NODE });
  const edges = edgesOf(tasks);
  for (const [from, to] of edges) graph.setEdge(from, to, {});
  layout(graph);
  const centres = new Map(tasks.map(({ name }) => [name, graph.node(name) as Point]));
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    centres,
    edges: edges.map(([from, to]) => {
      // Between its ends, dagre gives a point in each gap and in each rank, by turns.
      const passed = graph
        .edge(from, to)
        .points!.slice(1, -1)
        .filter((_, index) => index % 2);
      return {
        from,
        to,
        path: pathThrough([centres.get(from)!, ...passed, centres.get(to)!], downwards),
      };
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
  const ranks = (down.height + GAP.least) / (NODE.height + GAP.least);
  const spare = (Math.max(1, extent(down)) * CANVAS.height - down.height) / ranks;
  return spare < 2 ? down : draw(tasks, true, Math.min(GAP.most, Math.floor(GAP.least + spare)));
}
