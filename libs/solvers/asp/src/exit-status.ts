/** clingo's exit status is either `error` or a sum of the other three. */
export const ExitStatus = {
  interrupted: 1,
  satisfiable: 10,
  exhausted: 20,
  error: 65,
} as const;
