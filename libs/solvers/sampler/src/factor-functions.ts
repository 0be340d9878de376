const { log2 } = Math;

/** The ids are those of DimmWitted's factor files. */
export const FACTOR_FUNCTIONS = {
  imply: 0,
  or: 1,
  and: 2,
  equal: 3,
  'is-true': 4,
  linear: 7,
  ratio: 8,
  logical: 9,
  'and-categorical': 12,
  'imply-mln': 13,
} as const;

export type FactorFunctionId = (typeof FACTOR_FUNCTIONS)[keyof typeof FACTOR_FUNCTIONS];

const ID_BITS = Object.values(FACTOR_FUNCTIONS).reduce((bits: number, id) => bits | (1 << id), 0);

export function isFunctionId(id: number): id is FactorFunctionId {
  return (id & 31) === id && ((ID_BITS >> id) & 1) === 1;
}

/**
 * A factor's last atom is its head, and the others are its body. Each function depends only on
 * the body's size, how many of its atoms fail, and whether the head holds.
 */
export function functionValue(
  fn: FactorFunctionId,
  body: number,
  failing: number,
  head: boolean,
): number {
  switch (fn) {
    case FACTOR_FUNCTIONS.imply:
      return failing > 0 ? 0 : head ? 1 : -1;
    case FACTOR_FUNCTIONS.or:
      return head || failing < body ? 1 : -1;
    case FACTOR_FUNCTIONS.and:
    case FACTOR_FUNCTIONS['is-true']:
      return head && failing === 0 ? 1 : -1;
    case FACTOR_FUNCTIONS.equal:
      return failing === (head ? 0 : body) ? 1 : -1;
    case FACTOR_FUNCTIONS.linear:
      return head ? body || 1 : failing;
    case FACTOR_FUNCTIONS.ratio:
      return log2(1 + (head ? body || 1 : failing));
    case FACTOR_FUNCTIONS.logical:
    case FACTOR_FUNCTIONS['imply-mln']:
      return head || failing > 0 ? 1 : 0;
    case FACTOR_FUNCTIONS['and-categorical']:
      return head && failing === 0 ? 1 : 0;
  }
}
