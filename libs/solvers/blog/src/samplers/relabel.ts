// Relabels objects when a number variable changes. Its objects are exchangeable, so their indexes
// mean nothing. But if those in use kept their indexes, the number could never fall below the
// highest of them. So a move scatters the k objects in use at random over the new n places. A world
// then stands for the n! / (n − k)! worlds that differ only in those places.
import type { Populations } from '../compile/populations.js';
import type { Random } from '#base/random';
import { Entity } from '../world/value.js';
import type { Variable } from '../world/variable.js';

/**
 * The objects of a number variable that a free variable has as its value, or as an origin of it.
 */
export function objectsInUse(counter: Variable): Set<Entity> {
  const used = new Set<Entity>();
  const note = (value: unknown): void => {
    if (!(value instanceof Entity) || !value.source) return;
    if (value.source === counter) used.add(value);
    else value.source.frame.slice(0, value.source.family.origins!.length).forEach(note);
  };
  for (const { trace } of counter.children!) if (trace!.role === 'free') note(trace!.value);
  return used;
}

/** The log of n! / (n − k)!. */
export function logFallingFactorial(n: number, k: number): number {
  let sum = 0;
  for (let i = 0; i < k; i++) sum += Math.log(n - i);
  return sum;
}

export function arrange(counter: Variable, objects: Entity[]): void {
  counter.objects = objects;
  objects.forEach((object, index) => (object.index = index));
}

/**
 * Moves the objects in use to random places below `count`. The others keep their relative order, so
 * that the reverse move can restore it. Returns the previous order.
 */
export function scatter(
  counter: Variable,
  used: ReadonlySet<Entity>,
  count: number,
  populations: Populations,
  random: Random,
): Entity[] {
  const length = Math.max(count, counter.objects!.length);
  const before = Array.from({ length }, (_, index) => populations.generated(counter, index));
  const places = new Map<number, Entity>();
  for (const object of used) {
    let place = random.below(count);
    while (places.has(place)) place = random.below(count);
    places.set(place, object);
  }
  const others = before.filter((object) => !used.has(object));
  let next = 0;
  arrange(
    counter,
    before.map((_, place) => places.get(place) ?? others[next++]),
  );
  return before;
}
