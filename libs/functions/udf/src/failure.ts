import { constants } from 'node:os';
import { UserError } from '#base/diagnostics';

const LONGEST_EXCERPT = 1000;

const PORT_IT = 'this is Python 2 code, and UDFs run on Python 3:';

/** Patterns in stderr that reveal the cause, each with its hint. The first match is used. */
const KNOWN_CAUSES: readonly (readonly [RegExp, string])[] = [
  [
    /\bpython3?['’]?: (?:(?:command )?not found|No such file)/,
    'Python 3 is not installed: install it, and check that `python3` is on the PATH',
  ],
  [
    /Missing parentheses in call to '(?:print|exec)'|Did you mean "print\(|^\s+print\s+[^\s(=].*\n(?:.*\n)?SyntaxError/m,
    `${PORT_IT} write \`print(x)\` for \`print x\`, or convert the script with 2to3`,
  ],
  [
    /multiple exception types must be parenthesized|^\s+except [\w.]+\s*,.*\n(?:.*\n)?SyntaxError/m,
    `${PORT_IT} write \`except E as e\` for \`except E, e\`, or convert the script with 2to3`,
  ],
  [
    /^TabError|leading zeros in decimal integer|^\s+(?:raise \w+\s*,|.*(?:<>|`|\bur['"]|\b\d+L\b|lambda\s*\()).*\n(?:.*\n)?SyntaxError/m,
    `${PORT_IT} convert the script with 2to3, and indent it with spaces`,
  ],
  [
    /NameError: name '(?:xrange|unicode|basestring|long|unichr)'/,
    `${PORT_IT} \`from deepdive import *\` supplies that name`,
  ],
  [
    /NameError: name '(?:raw_input|reload|execfile|reduce|cmp|file)'|has no attribute '(?:iter(?:items|keys|values)|has_key|setdefaultencoding|maxint)'|No module named '(?:cPickle|c?StringIO|urllib2|urlparse|ConfigParser|HTMLParser|Queue|sets)'/,
    `${PORT_IT} convert the script with 2to3`,
  ],
  [
    /'str' object has no attribute 'decode'/,
    `${PORT_IT} text is decoded already, so drop \`.decode(…)\``,
  ],
  [/\$'.*\\r'/, 'the script has Windows line ends: save it with LF'],
];

/** Text cut to a length that a message can show. */
export function excerpt(text: string, longest = LONGEST_EXCERPT): string {
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

/** The start of an input row. A whole document would push the cause of the error off the screen. */
export const rowExcerpt = (row: string): string => excerpt(row, 200);

/** Describes an exit status, as the rest of a sentence that starts with the name of the process. */
export function describeStatus(status: number): string {
  if (status === 126 || status === 127) return `could not start a program (exit status ${status})`;
  const [signal] = Object.entries(constants.signals).find(([, n]) => n === status - 128) ?? [];
  if (signal === 'SIGKILL') return 'was killed by SIGKILL, perhaps for lack of memory';
  return signal ? `was killed by ${signal}` : `failed with exit status ${status}`;
}

/** A UDF crashed, fell silent, or printed something other than rows. */
export class UdfFailure extends UserError {
  /** `row` is the index of the input row that it was working on, if its kit recorded that. */
  constructor(
    { message, hint, cause }: UserError,
    readonly row?: number,
  ) {
    super(message, { hint, cause });
  }
}

/** The error for a process: what happened, the facts about it, and the end of its stderr. */
export function processFailure(
  summary: string,
  details: readonly string[],
  stderrTail: readonly string[],
  options: { hint?: string; cause?: unknown } = {},
): UserError {
  const stderr = stderrTail.map((line) => excerpt(line));
  const quoted =
    stderr.length > 0 ? ['its stderr ended:', ...stderr.map((line) => `  ${line}`)] : [];
  const known = KNOWN_CAUSES.find(([pattern]) => pattern.test(stderr.join('\n')));
  return new UserError([summary, ...details, ...quoted].join('\n  '), {
    hint: known?.[1] ?? options.hint,
    cause: options.cause,
  });
}
