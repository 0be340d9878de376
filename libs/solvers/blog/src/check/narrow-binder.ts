import { SourceError } from '#base/diagnostics';
import { freeLocals, literal, type Binder, type Term, type TermOf } from '../model.js';
import type { Declarations } from './declarations.js';

type Variable = Pick<Binder, 'name' | 'slot' | 'type' | 'range'>;

const isThe = (term: Term, { slot }: Variable): boolean =>
  term.kind === 'local' && term.slot === slot;

/** Whether a term uses only variables that are bound before this one, and so is known by then. */
function precedes(term: Term, { slot }: Variable): boolean {
  return freeLocals(term).every((local) => local.slot < slot);
}

/** Reads a condition as `f(…) == value`, where the variable is one of `f`'s arguments. */
function asEquation(condition: Term, variable: Variable): [TermOf<'call'>, Term] | undefined {
  const sides =
    condition.kind === 'equal'
      ? condition.args
      : [condition, literal(true, 'Boolean', condition.range)];
  for (const [call, value] of [sides, sides.toReversed()]) {
    if (call.kind !== 'call' || !precedes(value, variable)) continue;
    if (call.args.some((arg) => isThe(arg, variable))) return [call, value];
  }
  return undefined;
}

function limit(conditions: readonly Term[], variable: Variable, side: '<' | '>'): Term | undefined {
  for (const condition of conditions) {
    if (condition.kind !== 'builtin' || !/^[<>]/.test(condition.name)) continue;
    const [own, other] = condition.name[0] === side ? condition.args : condition.args.toReversed();
    if (isThe(own, variable) && precedes(other, variable)) return other;
  }
  return undefined;
}

/**
 * Uses the conditions on a bound variable to narrow the values to try for it: by origin functions,
 * by a table's column, or by integer bounds. Conditions that all those values are sure to meet are
 * removed from `conditions`.
 */
export function narrowBinder(
  variable: Variable,
  conditions: Set<Term>,
  { functions, objects }: Declarations,
): Binder {
  const [origins, limits]: [number[], Term[]] = [[], []];
  for (const condition of conditions) {
    const [call, value] = asEquation(condition, variable) ?? [];
    if (!call || !value) continue;
    const { kind } = functions[call.callee];
    if (kind === 'origin' && !origins.includes(call.callee) && call.type !== 'Boolean') {
      origins.push(call.callee);
      limits.push(value);
      conditions.delete(condition);
    } else if (kind === 'table' && origins.length === 0) {
      const known = [...call.args.keys()].filter((i) => precedes(call.args[i], variable));
      return {
        ...variable,
        kind: 'column',
        table: call.callee,
        column: call.args.findIndex((arg) => isThe(arg, variable)),
        matched: [call.args.length, ...known],
        limits: [value, ...known.map((i) => call.args[i])],
      };
    }
  }
  const { name, type, range } = variable;
  if (objects.has(type) || type === 'Boolean')
    return { ...variable, kind: 'objects', origins, limits };
  const first = type === 'Timestep' ? literal(0, type, range) : undefined;
  const least = limit([...conditions], variable, '>') ?? first;
  const most = limit([...conditions], variable, '<');
  const isWhole = type === 'Integer' || type === 'Timestep';
  if (isWhole && least && most) return { ...variable, kind: 'integers', limits: [least, most] };
  throw new SourceError(`\`${name}\` would range over every ${type}`, range, {
    hint: isWhole
      ? `bound it, as in \`${name} >= 0 & ${name} < 10\``
      : 'range over objects, or over a bounded Integer',
  });
}
