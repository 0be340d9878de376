import { Argument, type Command } from 'commander';
import { note } from '#base/terminal';
import {
  binaryToText,
  runGibbs,
  TEXT_KINDS,
  textToBinary,
  type Conversion,
} from '#solvers/sampler';

const FILE_FLAGS = `
The graph (all but -m may be repeated):
  -m, --fg_meta FILE          weights,variables,factors,edges
  -v, --variables FILE
  -w, --weights FILE
  -f, --factors FILE
      --domains FILE          the values of categorical variables
  -o, --outputFile FOLDER     where to write (default: the current folder)`;

const SAMPLING_FLAGS = `

Learning and inference:
  -l, --n_learning_epoch N    the most passes over the labels (default: 1000)
  -i, --n_inference_epoch N   Gibbs sweeps to average (default: 1000); 0 only learns
      --burn_in N             sweeps of each chain before those (default: a tenth of -i)
      --sample_evidence       infer labelled variables too
      --noise_aware           fit truthinesses instead of labels
      --regularization l1|l2  the penalty on a weight (default: l2)
      --prior X               its strength (default: cross-validated)
  -b, --reg_param X           a further penalty for each use of a weight
      --force_gibbs           sample even what could be solved exactly
      --seed N                (default: 0)
  -t, --n_threads N           (default: all cores)
  -q, --quiet                 say nothing unless the chains disagree`;

export function define(command: Command): void {
  command.description("Works on factor graphs in the files of DeepDive's sampler, dw.");

  // These flags are also those of sampler_args, so the sampler reads them itself.
  const withFlags = (name: string, help: string): Command =>
    command
      .command(name)
      .usage('-m FILE -v FILE -w FILE -f FILE [flags]')
      .argument('[flags...]')
      .allowUnknownOption()
      .addHelpText('after', help);

  withFlags('gibbs', FILE_FLAGS + SAMPLING_FLAGS)
    .description('learn the weights, and infer the probabilities')
    .action((words: string[]) => runGibbs(words, note));

  command
    .command('text2bin')
    .description('turn tab-separated text into a binary file')
    .addArgument(new Argument('<kind>', 'what the file holds').choices(TEXT_KINDS))
    .argument('<input>', 'the text')
    .argument('<output>', 'the binary file')
    .argument('<count>', 'a file for the number of records; for factors, of edges')
    .argument('[shape...]', "for factors: the function, the arity, and each variable's value")
    .action(
      (kind: Conversion['kind'], input: string, output: string, count: string, shape: string[]) =>
        textToBinary({ kind, input, output, countOutput: count, shape }),
    );

  withFlags('bin2text', FILE_FLAGS)
    .description('check a binary graph, and write it as text')
    .action((words: string[]) => binaryToText(words));
}
