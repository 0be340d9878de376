import type { FunctionDeclaration, Reasoner, ReasonerCall } from '../program.js';
import type { Report } from '../report.js';
import type { Name, StatementOf } from '../syntax/syntax-tree.js';
import { checkAnnotations } from './annotations.js';
import type { Context } from './scope.js';

const BY_ENDING: Readonly<Record<string, Reasoner>> = {
  mln: 'mln',
  lp: 'asp',
  blog: 'blog',
  dblog: 'blog',
};
const FORM = 'write `function f returns (…) implementation "udf/f.lp".` and `r += f(relation, …).`';

type Format = FunctionDeclaration['implementation']['format'];

export const isReasoner = (format: Format): format is Reasoner =>
  Object.values<string>(BY_ENDING).includes(format);

/** How a function is run: by the protocol that it `handles`, or else by its file's reasoner. */
export function formatOf(command: Name, handles: Format | undefined, report: Report): Format {
  const ending = /^\S+\.(mln|lp|d?blog)$/.exec(command.text)?.[1];
  if (ending && handles) {
    const message = `a .${ending} program takes whole relations, so it has no \`over\` and no \`handles\``;
    report.error('reasoner-form', command.range, message, FORM);
  } else if (!ending && !handles) {
    const message = 'a function with no `over` is implemented by one .mln, .lp or .blog file';
    report.error(
      'reasoner-form',
      command.range,
      message,
      'a command needs `over (…)` and `handles tsj lines`',
    );
  }
  return ending ? BY_ENDING[ending] : (handles ?? 'asp');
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
