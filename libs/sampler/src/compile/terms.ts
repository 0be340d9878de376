// Folds factors into slots. With 0 standing for any value that a factor does not name,
//
//   f(a, b) = f(0,0) + [f(a,0) − f(0,0)] + [f(0,b) − f(0,0)] + [f(a,b) − f(a,0) − f(0,b) + f(0,0)]
//
// that is, a constant, two biases and a coupling. Each part that is not zero is a term.
import { functionValue, type FactorFunctionId } from '../factor-functions.js';
import { factorValue, namedValues } from '../factor-graph.js';
import { search } from './groups.js';
import { generalSlot, mostValues, type Layout } from './layout.js';
import { FREE, Scope } from './scope.js';

/** Calls `add` for each term: θ[slot] gains the factor's weight × its feature value × `times`. */
export function forEachTerm(
  layout: Layout,
  add: (slot: number, factor: number, times: number) => void,
): void {
  const {
    graph,
    variable,
    position,
    exact,
    values,
    firstValue,
    slotStart,
    links,
    linkSlot,
    general,
  } = layout;
  const { factors, atoms } = graph;
  const scope = new Scope(
    graph,
    position.map((p) => (p < variable.length ? FREE : 0)),
  );
  const state = layout.givenState.slice();
  const namedP = new Int32Array(mostValues(layout));
  const namedQ = namedP.slice();
  const biasP = new Float64Array(namedP.length);
  const biasQ = biasP.slice();

  function foldAtom(factor: number, p: number, equals: number): void {
    const fn = factors.fn[factor] as FactorFunctionId;
    const gain = functionValue(fn, 0, 0, true) - functionValue(fn, 0, 0, false);
    if (firstValue[p]) add(slotStart[p], factor, equals ? gain : -gain);
    else add(slotStart[p] + equals, factor, gain);
  }

  /** Expects the scope in its unnamed state, where the factor is `base`, and leaves it so. */
  function foldBias(
    factor: number,
    p: number,
    base: number,
    named: Int32Array,
    bias: Float64Array,
  ): number {
    const count = namedValues(graph, factor, variable[p], named);
    for (let i = 0; i < count; i++) {
      state[p] = named[i];
      bias[i] = factorValue(graph, factor, state, position) - base;
      if (bias[i] !== 0) add(slotStart[p] + named[i] - firstValue[p], factor, bias[i]);
    }
    state[p] = firstValue[p] - 1;
    return count;
  }

  function foldPair(factor: number, p: number, q: number): void {
    const link = search(links, p, q);
    if (link < 0 || linkSlot[link] < 0) return;
    const copy = exact[p] ? -1 : linkSlot[search(links, q, p)];
    state[p] = firstValue[p] - 1;
    state[q] = firstValue[q] - 1;
    const base = factorValue(graph, factor, state, position);
    const countP = foldBias(factor, p, base, namedP, biasP);
    const countQ = foldBias(factor, q, base, namedQ, biasQ);
    for (let i = 0; i < countP; i++) {
      for (let j = 0; j < countQ; j++) {
        const a = (state[p] = namedP[i]) - firstValue[p];
        const b = (state[q] = namedQ[j]) - firstValue[q];
        const times = factorValue(graph, factor, state, position) - base - biasP[i] - biasQ[j];
        if (times === 0) continue;
        add(linkSlot[link] + b * (values[p] - firstValue[p]) + a, factor, times);
        if (copy >= 0) add(copy + a * (values[q] - firstValue[q]) + b, factor, times);
      }
    }
  }

  for (let factor = 0; factor < factors.count; factor++) {
    const atom = factors.atomStart[factor];
    if (factors.atomStart[factor + 1] === atom + 1) {
      const p = position[atoms.variable[atom]];
      if (p < variable.length) foldAtom(factor, p, atoms.equals[atom]);
      continue;
    }
    const width = scope.read(factor);
    if (width === 0 || width > 2) continue;
    const p = position[scope.variables[0]];
    if (width === 1) {
      state[p] = firstValue[p] - 1;
      foldBias(factor, p, factorValue(graph, factor, state, position), namedP, biasP);
    } else {
      const q = position[scope.variables[1]];
      foldPair(factor, Math.min(p, q), Math.max(p, q));
    }
  }
  for (let p = 0; p < variable.length; p++) {
    for (let i = general.start[p]; i < general.start[p + 1]; i++) {
      add(generalSlot(layout, p, i), general.items[i], 1);
    }
  }
}
