import type { CallOptions } from '../program.js';
import type { Reporter } from '../reporter.js';
import type { AnnotationUse } from '../syntax/syntax-tree.js';
import { findAnnotation, literalValue, soleArgument } from './annotations.js';

const COUNTS = [
  { option: 'parallelism', name: 'parallelism', unit: 'processes', least: 1, example: 4 },
  { option: 'concurrency', name: 'concurrency', unit: 'processes', least: 1, example: 4 },
  { option: 'skipBadRows', name: 'skip_bad_rows', unit: 'rows', least: 0, example: 10 },
  { option: 'timeout', name: 'timeout', unit: 'seconds', least: 1, example: 600 },
] as const;

const FLAGS = [
  { option: 'allRows', name: 'all_rows' },
  { option: 'volatile', name: 'volatile' },
] as const;

/** The options that these annotations set. */
export function callOptions(annotations: readonly AnnotationUse[], report: Reporter): CallOptions {
  const options: { -readonly [Option in keyof CallOptions]: CallOptions[Option] } = {};
  for (const { option, name, unit, least, example } of COUNTS) {
    const written = `@${name}(${example})`;
    const argument = soleArgument(findAnnotation(annotations, name), written, report);
    if (!argument) continue;
    const count = Number(literalValue(argument));
    const message = `\`@${name}\` takes a whole number of ${unit}, at least ${least}`;
    if (Number.isInteger(count) && count >= least) options[option] = count;
    else report.error('bad-annotation', argument.range, message, `write \`${written}\``);
  }
  for (const { option, name } of FLAGS) {
    const use = findAnnotation(annotations, name);
    if (use) options[option] = true;
    if (use?.args.length) {
      report.error(
        'bad-annotation',
        use.range,
        `\`@${name}\` takes no argument`,
        `write \`@${name}\``,
      );
    }
  }
  const tag = soleArgument(findAnnotation(annotations, 'worker'), '@worker("gpu")', report);
  const worker = tag && literalValue(tag);
  if (typeof worker === 'string' && /^[a-z0-9_-]{1,40}$/.test(worker)) options.worker = worker;
  else if (tag) {
    const message = 'a tag is a string of lower-case letters, digits, `_` and `-`';
    report.error('bad-annotation', tag.range, message, 'write `@worker("gpu")`');
  }
  return options;
}
