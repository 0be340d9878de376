import { checkAtomSymbol, checkLiteral } from './backend.js';
import type { SearchOptions, SolveResult } from './control-types.js';
import type { LuaValue } from './lua-literal.js';
import type { PrintedModel } from './model.js';

interface SolveReply extends Pick<SolveResult, 'status' | 'exhausted' | 'interrupted'> {
  /** The literal of each assumption, and then those that the backend assumed. */
  readonly literals: readonly number[];
  readonly core: readonly number[];
  /** The last model's full costs, which come from clingo's statistics. */
  readonly costs: readonly number[];
}

export function solveRequest(options: SearchOptions, pausing: boolean): LuaValue {
  const assumptions = (options.assumptions ?? []).map((assumption) =>
    typeof assumption === 'number'
      ? checkLiteral(assumption)
      : [checkAtomSymbol(assumption[0]), Boolean(assumption[1])],
  );
  const interruptible = options.timeLimit !== undefined || options.signal !== undefined;
  return ['solve', assumptions, { pausing, interruptible, allAtoms: Boolean(options.allAtoms) }];
}

export function solveResult(
  reply: unknown,
  options: SearchOptions,
  model?: PrintedModel,
): SolveResult {
  const { status, exhausted, interrupted, literals, core, costs } = reply as SolveReply;
  // This build's Lua gives a model only the low 32 bits of each cost.
  if (model?.cost.every((low, i) => low === (costs[i] | 0))) model.cost = costs;
  const inCore = new Set(core);
  const blamed = literals.flatMap((literal, i) =>
    inCore.has(literal) ? [options.assumptions?.[i] ?? literal] : [],
  );
  return { status, exhausted, interrupted, model, core: blamed };
}
