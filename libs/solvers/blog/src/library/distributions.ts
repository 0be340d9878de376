import { SourceError, type Range } from '#base/diagnostics';
import { CONTINUOUS } from './continuous.js';
import { DISCRETE } from './discrete.js';
import type { Distribution } from './distribution.js';
import { MULTIVARIATE } from './multivariate.js';
import { byName } from './overload.js';

/** For a variable that is always observed, such as a control input. */
class DontCare implements Distribution {
  readonly measure = 'mass';

  constructor(private readonly range: Range) {}

  sample(): never {
    const message = 'a variable that is `DontCare` must be observed wherever it is needed';
    throw new SourceError(message, this.range, { hint: 'observe it, or give it a distribution' });
  }

  logDensity(): number {
    return 0;
  }
}

export const DISTRIBUTIONS = byName<Distribution>([
  ...DISCRETE,
  ...CONTINUOUS,
  ...MULTIVARIATE,
  // It has no parameters. The compiler passes its source range instead, for the error.
  ['DontCare', '-> null', (range: Range) => new DontCare(range)],
]);
