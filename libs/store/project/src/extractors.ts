import { didYouMean, UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { quoteWord } from '#functions/udf';
import { foldName, type Program } from '#language/ddlog';
import type { Extractor } from '#language/plan';
import type { Section } from './section.js';

const STYLES = ['cmd', 'sql', 'tsv', 'tsj', 'json'] as const;

/** An extractor, and its own commands, whose files count as part of it. */
export type ConfiguredExtractor = Omit<Extractor, 'files'> & { readonly programs: string[] };

const deepdive = (...words: string[]): string => `deepdive ${words.map(quoteWord).join(' ')}`;

function sqlSteps(sql: string, output: string | undefined, declared: boolean): string[] {
  if (!output) return [deepdive('sql', '--', sql)];
  if (declared) return [deepdive('sql', `INSERT INTO ${quoteName(output)}\n${sql}`)];
  return [deepdive('create', '--', 'table', output, 'as', sql)];
}

function readExtractor(name: string, conf: Section, program: Program): ConfiguredExtractor {
  const styles = STYLES.map((style) => `${style}_extractor`);
  const style = (conf.choice('style', styles) ?? 'json_extractor').replace('_extractor', '');
  const target = conf.text('output_relation');
  const output = target && foldName(target);
  const declared = program.relations.some((relation) => relation.name === output);
  const [before, after] = [conf.text('before') ?? '', conf.text('after') ?? ''];
  const inputs = conf.list('input_relations').map(foldName);
  const steps = output && declared ? [deepdive('create', 'table-if-not-exists', output)] : [];
  const programs = [before, after];
  if (style === 'cmd') {
    programs.push(conf.required('cmd'));
    steps.push(conf.required('cmd'));
  } else if (style === 'sql') {
    conf.flag('materialize');
    steps.push(...sqlSteps(conf.required('sql'), output, declared));
  } else {
    const [input, udf] = [conf.required('input'), conf.required('udf')];
    const table = foldName(conf.required('output_relation'));
    const words = new Set(foldName(input).match(/\w+/g));
    inputs.push(...program.relations.map(({ name }) => name).filter((name) => words.has(name)));
    programs.push(udf);
    if (!declared) steps.push(deepdive('sql', `DELETE FROM ${quoteName(table)}`));
    const read = deepdive('sql', 'eval', '--', input, `format=${style}`);
    const write = deepdive('load', table, '-', `--format=${style}`, '--no-header');
    steps.push(`${read} | {\n${udf}\n} | ${write}`);
  }
  return {
    name,
    command: ['set -e', before, ...steps, after].filter(Boolean).join('\n'),
    programs: programs.filter(Boolean),
    inputs: [...new Set(inputs)],
    output,
    dependencies: conf.list('dependencies'),
  };
}

/** `deepdive.extraction.extractors`, each as the shell script that does what it describes. */
export function readExtractors(conf: Section, program: Program): ConfiguredExtractor[] {
  const extractors = conf.sections().map(([name, each]) => readExtractor(name, each, program));
  const names = extractors.map(({ name }) => name);
  return extractors.map((extractor) => {
    // DeepDive named the task of a DDlog relation R `ext_R`.
    const others = extractor.dependencies.filter((name) => !names.includes(name));
    const relations = others.map((other) => {
      const relation = foldName(other.replace(/^(ext_|init\/relation\/)/, ''));
      if (program.relations.some(({ name }) => name === relation)) return relation;
      throw new UserError(
        `deepdive.conf: ${extractor.name} depends on ${other}, which is not defined`,
        {
          hint: didYouMean(other, names),
        },
      );
    });
    return {
      ...extractor,
      inputs: [...extractor.inputs, ...relations],
      dependencies: extractor.dependencies.filter((name) => names.includes(name)),
    };
  });
}
