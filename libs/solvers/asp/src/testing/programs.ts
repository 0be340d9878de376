export const RUNAWAY = 'n(0). n(X + 1) :- n(X).';

/** Good models come at once, but proving that one pigeon must be left over takes hours. */
export const PIGEONS = `
  pigeon(1..16). hole(1..15).
  { in(P, H) : hole(H) } 1 :- pigeon(P).
  :- hole(H), 2 { in(P, H) }.
  housed(P) :- in(P, _).
  #minimize { 1, P : pigeon(P), not housed(P) }.
  #show housed/1.`;
