// In Jest's sandbox, each use of a global such as `Math` is a call into Node, which slows numeric
// loops many times over. Declaring a constant of the same name hides the global, and avoids the call.
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const NAMES =
  'Math, Number, String, Array, Map, Set, Uint8Array, Int32Array, Uint32Array, Float64Array';

export default class extends TestEnvironment {
  constructor(...settings) {
    super(...settings);
    runInContext(`const { ${NAMES} } = globalThis;`, this.getVmContext());
  }
}
