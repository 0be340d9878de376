import { kindOf } from './task-kinds.js';

/** What the shape of the graph follows from. Tasks come in the order of their dependencies. */
export interface Vertex {
  readonly name: string;
  readonly kind: string;
  readonly needs: readonly string[];
}

/** By task: all that must be done before it. */
function ancestry(tasks: readonly Vertex[]): Map<string, Set<string>> {
  const ancestors = new Map<string, Set<string>>();
  for (const { name, needs } of tasks) {
    ancestors.set(name, new Set(needs.flatMap((need) => [need, ...(ancestors.get(need) ?? [])])));
  }
  return ancestors;
}

/** A task, what it follows from, and what follows from it, up to so many steps away. */
export function lineageOf(tasks: readonly Vertex[], name: string, steps = Infinity): Set<string> {
  const needs = tasks.flatMap((task) => task.needs.map((need) => [need, task.name]));
  const spread = (edges: readonly string[][]): string[] => {
    const distances = new Map([[name, 0]]);
    for (const [near, distance] of distances) {
      for (const [from, to] of distance < steps ? edges : []) {
        if (from === near && !distances.has(to)) distances.set(to, distance + 1);
      }
    }
    return [...distances.keys()];
  };
  return new Set([...spread(needs), ...spread(needs.map((edge) => edge.toReversed()))]);
}

/**
 * The edges to draw, as `[from, to]`. A task such as learning needs nearly every task before it, so
 * it gets no edge that a longer path already implies.
 */
export function edgesOf(tasks: readonly Vertex[]): [string, string][] {
  const ancestors = ancestry(tasks);
  return tasks.flatMap(({ name, kind, needs }) => {
    const present = needs.filter((need) => ancestors.has(need));
    const isImplied = (need: string): boolean =>
      present.some((other) => ancestors.get(other)!.has(need));
    return present
      .filter(
        (need) => (kindOf({ kind }).needsFromRules && need !== 'init/app') || !isImplied(need),
      )
      .map((need): [string, string] => [need, name]);
  });
}
