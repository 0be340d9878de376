/** clingo's exit status is a sum of the first three, or a failure. */
export const ExitStatus = {
  interrupted: 1,
  satisfiable: 10,
  exhausted: 20,
  error: 65,
} as const;
