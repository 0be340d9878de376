/**
 * The exact posterior of a small program, by running it once for each sequence of choices. It gets
 * `choose`, which takes `[value, probability]` pairs, and gives its answers, or null to reject.
 * There is no result if that would take more than `mostRuns`.
 */
export function enumerate(program, mostRuns = Infinity) {
  const tables = [];
  let evidence = 0;
  for (const pending = [[]]; pending.length > 0;) {
    if (mostRuns-- === 0) return undefined;
    const path = pending.pop();
    let [depth, weight] = [0, 1];
    const answers = program((options) => {
      if (depth === path.length) {
        for (let other = 1; other < options.length; other++) pending.push([...path, other]);
        path.push(0);
      }
      const [value, probability] = options[path[depth++]];
      weight *= probability;
      return value;
    });
    if (!answers) continue;
    evidence += weight;
    answers.forEach(
      (answer, i) => ((tables[i] ??= {})[answer] = (tables[i][answer] ?? 0) + weight),
    );
  }
  for (const table of tables) for (const value in table) table[value] /= evidence;
  return { evidence, distributions: tables };
}
