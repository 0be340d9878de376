import { join } from 'node:path';
import { FACTOR_FUNCTIONS } from '../factor-functions.js';
import { ROLES } from '../factor-graph.js';
import { Flags } from '../sampler-args.js';
import { graphFilesOf, outputFolderOf } from './file-flags.js';
import { readGraphFiles } from './read-graph.js';
import { makeFolder, writeLines } from './write-lines.js';

/** `dw bin2text`: checks a graph, and writes it as the text that `textToBinary` reads. */
export async function binaryToText(words: readonly string[]): Promise<void> {
  const flags = new Flags(words, 'bin2text', true);
  const { graph, domains } = await readGraphFiles(graphFilesOf(flags));
  const { weights, variables, factors, atoms } = graph;
  const { categories, role } = variables;
  const folder = outputFolderOf(flags);
  await makeFolder(folder);

  await writeLines(join(folder, 'weights.tsv'), weights.count, (w, out) =>
    out.text(`${w}\t${weights.fixed[w]}\t${weights.initial[w]}\n`),
  );
  await writeLines(join(folder, 'variables.tsv'), variables.count, (v, out) => {
    const label = role[v] === ROLES.query ? 0 : domains.valueOf(v, variables.value[v]);
    out.text(`${v}\t${role[v]}\t${label}\t${categories[v] ? 1 : 0}\t${categories[v] || 2}\n`);
  });
  await writeLines(join(folder, 'domains.tsv'), variables.count, (v, out) => {
    if (categories[v] === 0) return;
    const at = domains.at[v];
    const values = Array.from({ length: categories[v] }, (_, x) => domains.valueOf(v, x));
    const shares = values.map((_, x) => (at < 0 ? 0 : domains.truthiness.items[at + x]));
    out.text(`${v}\t${categories[v]}\t{${values.join()}}\t{${shares.join()}}\n`);
  });
  await writeLines(join(folder, 'factors.tsv'), factors.count, (f, out) => {
    const [first, end] = [factors.atomStart[f], factors.atomStart[f + 1]];
    for (let atom = first; atom < end; atom++) out.whole(atoms.variable[atom], '\t');
    if (factors.fn[f] === FACTOR_FUNCTIONS['and-categorical']) {
      for (let atom = first; atom < end; atom++) {
        out.whole(domains.valueOf(atoms.variable[atom], atoms.equals[atom]), '\t');
      }
    }
    out.whole(factors.weight[f], '\t').text(`${factors.featureValue[f]}\n`);
  });
  const counts = [weights.count, variables.count, factors.count, atoms.variable.length];
  await writeLines(join(folder, 'graph.meta'), 1, (_, out) =>
    out.text(`${counts.join()},graph.weights,graph.variables,graph.factors\n`),
  );
}
