import { Control } from '../public.js';

const open = [];

afterEach(() => Promise.all(open.splice(0).map((control) => control.close())));

/** A Control that is closed when the test ends. It lists all models, and prints no warnings. */
export async function newControl(options = {}) {
  const control = await Control.create({ arguments: ['0'], onWarning() {}, ...options });
  open.push(control);
  return control;
}

export async function grounded(program, options) {
  const control = await newControl(options);
  await control.add(program);
  await control.ground();
  return control;
}

export const sorted = (model) => model.symbols.map(String).sort().join(' ');

/** Each model's sorted symbols, sorted. */
export async function answers(control, options = {}) {
  const found = [];
  await control.solve({ ...options, onModel: (model) => found.push(sorted(model)) });
  return found.sort();
}
