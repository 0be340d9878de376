import { listed } from '#base/diagnostics';
import type { ReasonerCall, Runtimes, RuntimeSyntax } from '../program.js';
import type { Reporter } from '../reporter.js';
import { FUNCTION_FORM } from '../syntax/parse-declaration.js';
import type { StatementOf } from '../syntax/syntax-tree.js';
import { checkAnnotations } from './annotations.js';
import type { Context } from './scope.js';

const FORM = 'write `function f returns (…) implementation "udf/f.lp".` and `r += f(relation, …).`';

/** `.mln, .lp or .blog`. */
function describeReasoners(runtimes: Runtimes): string {
  const endings = Object.values(runtimes).flatMap(({ takes, endings }) =>
    takes === 'relations' ? `.${endings[0]}` : [],
  );
  return listed(endings);
}

/** Chooses a function's runtime by its file's ending, and checks that the declaration suits it. */
export function chooseRuntime(
  { command, format, over }: StatementOf<'function'>,
  runtimes: Runtimes,
  report: Reporter,
): { runtime: string; takes: RuntimeSyntax['takes'] } {
  const ending = /^\S+\.(\w+)$/.exec(command.text)?.[1] ?? '';
  const name = Object.keys(runtimes).find((name) => runtimes[name].endings.includes(ending));
  if (name && runtimes[name].takes === 'relations') {
    const message = `a .${ending} program takes whole relations, so it has no \`over\` and no \`handles\``;
    if (over) report.error('reasoner-form', command.range, message, FORM);
    return { runtime: name, takes: 'relations' };
  }
  if (!over) {
    const message = `a function with no \`over\` is implemented by one ${describeReasoners(runtimes)} file`;
    const hint = name
      ? `a .${ending} file takes rows, so it needs \`over (…)\``
      : 'a command needs `over (…)` and `handles tsj lines`';
    report.error('reasoner-form', command.range, message, hint);
  } else if (!name && !format && command.text.trim() !== '') {
    const message = 'expected `handles` after this command, to say how it reads and prints rows';
    report.error('syntax', command.range, message, FUNCTION_FORM);
  }
  // `handles` makes the file a command, even if a runtime that takes rows has its ending.
  return { runtime: format || !name ? 'process' : name, takes: over ? 'rows' : 'relations' };
}

/** `r += f(a, b).`, which the parser has given one atom for each relation. */
export function checkReasonerCall(
  call: StatementOf<'call'>,
  { schema, report }: Context,
): ReasonerCall {
  const { head, tail, annotations, range } = call;
  checkAnnotations(annotations, 'reasoning', report);
  if (!call.whole) {
    report.error(
      'reasoner-form',
      head.range,
      `\`${head.name.text}\` takes whole relations, and no body`,
      FORM,
    );
  }
  const atoms = call.whole ? tail.bodies.flat() : [];
  const tables = atoms.flatMap((atom) => (atom.kind === 'call' && schema.resolve(atom.name)) || []);
  return {
    function: head.name.text,
    input: { reads: [...new Set(tables.map(({ name }) => name))], range },
  };
}
