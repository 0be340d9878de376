import { join } from 'node:path';
import { counted } from '#base/diagnostics';
import { ROLES } from '../factor-graph.js';
import { describeAgreement } from '../inference/agreement.js';
import { describeLearning, infer, learn, type Marginals } from '../sampler.js';
import { Flags, settingsOf } from '../sampler-args.js';
import { tabulate } from '../tabulate.js';
import { graphFilesOf, outputFolderOf } from './file-flags.js';
import { readGraphFiles, type StoredGraph } from './read-graph.js';
import { makeFolder, writeLines } from './write-lines.js';

function writeMarginals(
  path: string,
  { graph, domains }: StoredGraph,
  { offsets, probabilities }: Marginals,
  withEvidence: boolean,
): Promise<void> {
  const { count, role, categories } = graph.variables;
  return writeLines(path, count, (v, out) => {
    if (role[v] !== ROLES.query && !withEvidence) return;
    for (let x = 0; x < (categories[v] || 1); x++) {
      out.whole(v, ' ').whole(categories[v] ? domains.valueOf(v, x) : 1, ' ');
      out.probability(probabilities[offsets[v] + x], '\n');
    }
  });
}

/**
 * `dw gibbs`: learning and inference on a graph in files. `-q` silences all notes except a warning
 * that the chains disagree.
 */
export async function runGibbs(
  words: readonly string[],
  onNote: (line: string) => void,
): Promise<void> {
  const flags = new Flags(words, 'gibbs', true);
  const { learning, inference, warnings } = settingsOf(flags);
  const files = graphFilesOf(flags);
  const tell = flags.has('--quiet') ? () => {} : onNote;
  let since = performance.now();
  function done(what: string): void {
    const start = since;
    since = performance.now();
    tell(`${what} (${((since - start) / 1000).toFixed(2)} s)`);
  }
  for (const warning of warnings) tell(`warning: ${warning}`);

  const stored = await readGraphFiles(files);
  const folder = outputFolderOf(flags);
  await makeFolder(folder);
  const graph = tabulate(stored.graph);
  const sizes = [
    counted(graph.variables.count, 'variable'),
    counted(stored.graph.factors.count, 'factor'),
    counted(graph.weights.count, 'weight'),
  ];
  done(`read ${sizes.join(', ')}`);

  let weights = graph.weights.initial;
  if (learning.epochs > 0) {
    const learned = await learn(graph, learning, { blocking: true });
    weights = learned.weights;
    done(`learned: ${describeLearning(learned)}`);
  }
  await writeLines(join(folder, 'inference_result.out.weights.text'), weights.length, (w, out) =>
    out.whole(w, ' ').text(`${weights[w]}\n`),
  );
  if (inference.sweeps === 0) return;

  const marginals = await infer(graph, weights, inference, { blocking: true });
  const { summary, warning } = describeAgreement(marginals.agreement);
  done(`inferred: ${summary}`);
  if (warning) onNote(`warning: ${warning}`);
  const path = join(folder, 'inference_result.out.text');
  await writeMarginals(path, stored, marginals, inference.sampleEvidence);
  done(`wrote ${path}`);
}
