// `deepdive-ts/asp`. Users rely on all of this, so add to it with care.
export { AspError, type AspErrorCode } from './asp-error.js';
export type { Backend, ExternalValue, HeuristicType, WeightedLiteral } from './control/backend.js';
export type * from './control/control-types.js';
export { Control } from './control/control.js';
export type { Model } from './control/model.js';
export type { Observer } from './control/observer.js';
export { Sym } from './symbols/sym.js';
export type { FunctionSym, NumberSym, StringSym } from './symbols/symbol.js';
