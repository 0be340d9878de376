import { refuseUnknownOptions, type UserError } from '#base/diagnostics';
import { AspError } from '../asp-error.js';

const LIMITS = ['timeLimit', 'signal'];
const SEARCH = ['assumptions', 'allAtoms', ...LIMITS];

/** The options that each method of `Control` accepts. */
const OPTIONS = {
  create: ['arguments', 'constants', 'memoryLimit', 'onWarning'],
  add: ['part', 'parameters', ...LIMITS],
  load: LIMITS,
  ground: ['functions', ...LIMITS],
  solve: ['onModel', ...SEARCH],
  models: SEARCH,
};

export function checkOptions(method: keyof typeof OPTIONS, options: object): void {
  try {
    refuseUnknownOptions(options, OPTIONS[method], method);
  } catch (cause) {
    const { message, hint } = cause as UserError;
    throw new AspError('usage', message, { hint });
  }
}
