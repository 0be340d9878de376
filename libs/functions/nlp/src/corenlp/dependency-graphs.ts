import { UserError } from '#base/diagnostics';
import type { ApiSentence, Edge } from './api.js';

const BASIC = ['basic-dependencies', 'basicDependencies'];
const COLLAPSED = ['collapsed-dependencies', 'enhancedDependencies'];
const PROPAGATED = ['collapsed-ccprocessed-dependencies', 'enhancedPlusPlusDependencies'];

/**
 * CoreNLP 3.7 renamed the graphs. This maps each name to those under which a server may send it.
 */
const ALIASES = new Map([
  ...BASIC.map((name) => [name, BASIC] as const),
  ...COLLAPSED.map((name) => [name, COLLAPSED] as const),
  ...PROPAGATED.map((name) => [name, [...PROPAGATED, ...COLLAPSED]] as const),
]);

export const GRAPH_NAMES: readonly string[] = [...ALIASES.keys()];

/** One edge for each token, or none for a token that the graph leaves out. */
export function edgesByToken(sentence: ApiSentence, graph: string): (Edge | undefined)[] {
  const sent = (names: readonly string[]): string | undefined =>
    names.find((name) => Array.isArray(sentence[name]));
  const name = sent(ALIASES.get(graph) ?? []);
  if (!name) {
    throw new UserError(`its markup has no ${graph}`, {
      hint: 'add depparse to CORENLP_ANNOTATORS',
    });
  }
  const basic = lastEdges(sentence, sentence[sent(BASIC) ?? name] as Edge[]);
  const edges = sentence[name] as Edge[];
  // A token may have several heads, which can form cycles. Its head in the basic tree cannot, so
  // that one is preferred.
  const agreeing = lastEdges(
    sentence,
    edges.filter((edge) => edge.governor === basic[edge.dependent - 1]?.governor),
  );
  const others = name.startsWith('enhanced') ? basic : lastEdges(sentence, edges);
  return agreeing.map((edge, i) => edge ?? others[i]);
}

function lastEdges({ tokens }: ApiSentence, edges: readonly Edge[]): (Edge | undefined)[] {
  const byDependent = new Map(edges.map((edge) => [edge.dependent, edge]));
  return tokens.map((_, i) => byDependent.get(i + 1));
}
