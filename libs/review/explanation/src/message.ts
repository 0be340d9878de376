// What a group of factors tells one variable, worked back from the marginals that inference found.
//
// The rest of the graph acts on each of the group's variables as a field: a positive number for
// each of its states. In a graph without loops, the variables' joint distribution is the group's
// potential times those fields, so the fields are whatever gives the known marginals. Iterative
// proportional fitting finds them. Summing the other variables out, under their fields, leaves the
// group's message to the first. The messages of all its groups multiply to its marginal.

const TOLERANCE = 1e-11;
const MOST_STEPS = 2_000_000;

/** For each cell of a table over some variables, the state of each. The first varies fastest. */
export function cellsOf(sizes: readonly number[]): number[][] {
  return sizes.reduce<number[][]>(
    (cells, size) =>
      Array.from({ length: size }, (_, state) => cells.map((cell) => [...cell, state])).flat(),
    [[]],
  );
}

function logSumExp(values: readonly number[]): number {
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (most === -Infinity) return most;
  return most + Math.log(values.reduce((sum, value) => sum + Math.exp(value - most), 0));
}

/** The log of the message, for each state of the first variable. `energies` are the log-potential's cells. */
export function messageTo(
  marginals: readonly (readonly number[])[],
  energies: readonly number[],
): number[] {
  if (marginals.length === 1) return [...energies];
  const cells = cellsOf(marginals.map(({ length }) => length));
  const fields = marginals.map((marginal) => marginal.map(Math.log));
  /** The log of the mass at each state of a variable, without that variable's own field. */
  const towards = (variable: number): number[] => {
    const terms = marginals[variable].map((): number[] => []);
    cells.forEach((states, cell) => {
      const field = states.reduce(
        (sum, state, at) => (at === variable ? sum : sum + fields[at][state]),
        0,
      );
      terms[states[variable]].push(energies[cell] + field);
    });
    return terms.map(logSumExp);
  };
  for (
    let steps = 0, moved = Infinity;
    moved > TOLERANCE && steps < MOST_STEPS;
    steps += 50 * cells.length
  ) {
    moved = 0;
    marginals.forEach((marginal, variable) => {
      const fitted = towards(variable).map((mass, state) => Math.log(marginal[state]) - mass);
      const scale = logSumExp(fitted);
      fitted.forEach((field, state) => {
        if (marginal[state] > 0)
          moved = Math.max(moved, Math.abs(field - scale - fields[variable][state]));
        fields[variable][state] = field - scale;
      });
    });
  }
  return towards(0);
}
