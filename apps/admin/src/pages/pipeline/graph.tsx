import '@xyflow/react/dist/base.css';
import {
  Background,
  MiniMap,
  Panel,
  ReactFlow,
  useReactFlow,
  type Edge,
  type EdgeProps,
  type Viewport,
} from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import {
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
  useState,
  type FocusEvent,
  type ReactNode,
} from 'react';
import type { PlannedTask } from '#http/api';
import { Button } from '../../components/index.js';
import { STATUSES } from '../../runs/index.js';
import styles from './graph.module.css';
import { layOut, type Drawing } from './lay-out.js';
import type { Vertex } from './lineage.js';
import { statusOf } from './task-look.js';
import { TaskNode, type TaskNodeType } from './task-node.js';

/**
 * Names cannot be read below this zoom. A graph that does not fit at it opens on a part of itself.
 */
const READABLE_ZOOM = 0.72;
/** Below this, boxes show their state by colour alone. */
const FAR_ZOOM = 0.4;
const MARGIN = 16;

type NeedEdge = Edge<{ path: string; lit: boolean }, 'need'>;

function Need({ data }: EdgeProps<NeedEdge>): ReactNode {
  return <path d={data!.path} className={styles.edge} data-lit={data!.lit || undefined} />;
}

const [NODE_TYPES, EDGE_TYPES] = [{ task: TaskNode }, { need: Need }];

const zoomToFit = ({ width, height }: Drawing, canvas: HTMLElement): number =>
  Math.min(
    1.1,
    (canvas.clientWidth - 2 * MARGIN) / width,
    (canvas.clientHeight - 2 * MARGIN) / height,
  );

/**
 * The first view: the whole graph if it fits, or else centred on a task as far as the graph's edges
 * allow.
 */
function viewOf(drawing: Drawing, canvas: HTMLElement, zoom: number, task: string): Viewport {
  const { x, y } = drawing.centres.get(task)!;
  const offset = (room: number, size: number, centre: number): number => {
    const [spare, slack] = [room - size * zoom, room / 4];
    return spare >= 0
      ? spare / 2
      : Math.min(slack, Math.max(spare - slack, room / 2 - centre * zoom));
  };
  return {
    zoom,
    x: offset(canvas.clientWidth, drawing.width, x),
    y: offset(canvas.clientHeight, drawing.height, y),
  };
}

interface GraphProps {
  readonly tasks: readonly PlannedTask[];
  readonly chosen: string | undefined;
  /** The tasks that a search has found. */
  readonly matches: ReadonlySet<string>;
  readonly onChoose: (name: string) => void;
  /** Controls for its upper right corner. */
  readonly children?: ReactNode;
}

export function Graph({ tasks, chosen, matches, onChoose, children }: GraphProps): ReactNode {
  const flow = useReactFlow();
  const canvas = useRef<HTMLDivElement>(null);
  const [large, setLarge] = useState(false);
  const [far, setFar] = useState(false);
  // States change every second, but the graph's shape seldom does, so only that triggers a new
  // layout.
  const shape = JSON.stringify(tasks.map(({ name, kind, needs }) => ({ name, kind, needs })));
  const drawing = useMemo(() => layOut(JSON.parse(shape) as Vertex[]), [shape]);

  const { box } = drawing;

  const nodes = useMemo(
    () =>
      tasks.map((task): TaskNodeType => {
        const { x, y } = drawing.centres.get(task.name)!;
        const position = { x: x - box.width / 2, y: y - box.height / 2 };
        const data = { task, chosen: task.name === chosen, matches: matches.has(task.name) };
        return { id: task.name, type: 'task', position, data, ...box, measured: box };
      }),
    [tasks, drawing, box, chosen, matches],
  );
  const edges = useMemo(
    () =>
      drawing.edges
        .map(({ from, to, path }) => ({
          id: `${from} ${to}`,
          type: 'need' as const,
          source: from,
          target: to,
          data: { path, lit: from === chosen || to === chosen },
          domAttributes: { 'aria-hidden': true },
        }))
        .sort((a, b) => Number(a.data.lit) - Number(b.data.lit)),
    [drawing, chosen],
  );

  const reveal = (name: string): void => {
    const [view, { x, y }, { clientWidth, clientHeight }] = [
      flow.getViewport(),
      drawing.centres.get(name)!,
      canvas.current!,
    ];
    const inside = (centre: number, size: number, offset: number, room: number): boolean =>
      (centre - size / 2) * view.zoom + offset >= 0 &&
      (centre + size / 2) * view.zoom + offset <= room;
    if (
      view.zoom >= READABLE_ZOOM &&
      inside(x, box.width, view.x, clientWidth) &&
      inside(y, box.height, view.y, clientHeight)
    )
      return;
    void flow.setViewport(
      viewOf(drawing, canvas.current!, Math.max(view.zoom, READABLE_ZOOM), name),
    );
  };
  const frame = useEffectEvent(() => {
    const fitting = zoomToFit(drawing, canvas.current!);
    const [first] = ['failed', 'running', 'stale'].flatMap((status) =>
      tasks.filter((task) => statusOf(task) === status),
    );
    setLarge(fitting < READABLE_ZOOM);
    const zoom = Math.max(fitting, READABLE_ZOOM);
    void flow.setViewport(
      viewOf(drawing, canvas.current!, zoom, chosen ?? (first ?? tasks[0]).name),
    );
  });
  const revealChosen = useEffectEvent(() => chosen && reveal(chosen));
  useEffect(() => void (flow.viewportInitialized && frame()), [drawing, flow.viewportInitialized]);
  useEffect(() => void revealChosen(), [chosen]);

  const followFocus = ({ target }: FocusEvent<HTMLElement>): void => {
    if (target.dataset.task && target.matches(':focus-visible')) reveal(target.dataset.task);
  };
  const showAll = (): void =>
    void flow.setViewport(
      viewOf(drawing, canvas.current!, zoomToFit(drawing, canvas.current!), tasks[0].name),
    );

  return (
    <div ref={canvas} className={styles.canvas} data-far={far || undefined} onFocus={followFocus}>
      <ReactFlow
        aria-label="The tasks, and what each needs"
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        onNodeClick={(_, { id }) => onChoose(id)}
        onMove={(_, { zoom }) => setFar(zoom < FAR_ZOOM)}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        disableKeyboardA11y
        panActivationKeyCode={null}
        zoomOnDoubleClick={false}
        panOnScroll
        minZoom={0.05}
        maxZoom={1.6}
      >
        <Background gap={20} color="var(--border-strong)" />
        <Panel position="top-right">{children}</Panel>
        <Panel position="bottom-left" className={styles.zoom}>
          <Button small icon={Plus} label="Zoom in" onClick={() => void flow.zoomIn()} />
          <Button small icon={Minus} label="Zoom out" onClick={() => void flow.zoomOut()} />
          <Button small icon={Maximize} label="Show the whole graph" onClick={showAll} />
        </Panel>
        {large && (
          <MiniMap<TaskNodeType>
            pannable
            zoomable
            className={styles.map}
            style={{ width: 168, height: 104 }}
            nodeColor={({ data }) => `var(--${STATUSES[statusOf(data.task)].tone})`}
          />
        )}
      </ReactFlow>
    </div>
  );
}
