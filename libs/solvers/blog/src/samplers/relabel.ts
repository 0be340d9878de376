// A number variable's objects are exchangeable, so the places of those in use mean nothing. If they
// stayed put, the number could never fall below the highest of them. Scattering the k in use over
// the new n places treats them as identifiers: a world then stands for n! / (n − k)! concrete ones.
import type { Populations } from '../compile/populations.js';
import type { Random } from '#base/random';
import { Entity } from '../world/value.js';
import type { Variable } from '../world/variable.js';

/** Those of a number variable's objects that were chosen, or that a chosen object descends from. */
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
export function logPlacings(n: number, k: number): number {
  let sum = 0;
  for (let i = 0; i < k; i++) sum += Math.log(n - i);
  return sum;
}

export function arrange(counter: Variable, objects: Entity[]): void {
  counter.objects = objects;
  objects.forEach((object, index) => (object.index = index));
}

/**
 * Puts the objects in use at random places below `count`. The others keep their order, so that the
 * move back can restore it. Gives the order as it was.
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
