import { reviveFunction } from './revive-function.js';
import { sendableSource } from './sendable-source.js';

/** From text, which the tests' own compiler cannot rewrite. */
const send = (text) => sendableSource(new Function(`return ${text}`)(), 'f');

test.each([
  '(x) => Math.max(x, 1) * 2',
  'function twice(x, n = 1) { return n ? twice(x * 2, n - 1) : x; }',
  '({ twice(x) { return x + arguments[0]; } }).twice',
  '(x) => { const { step } = { step: 2 }; return new Float64Array([x * step])[0]; }',
  '(x) => { return hoisted(); function hoisted() { return 2 * x; } }',
  '(x) => { class Box { v = x; get() { return 2 * this.v; } } return new Box().get(); }',
  '(x) => __name((y) => 2 * y, "inner")(x)',
])('%s stands alone', (text) => {
  expect(reviveFunction(send(text))(21)).toBe(42);
});

test.each([
  ['(x) => x * step + bias(x) + step', 'it uses `step`, `bias` from outside'],
  ['(x) => { if (x > 1e9) return rare; }', 'it uses `rare` from outside'],
  ['(x) => { { let total; } total += x; }', 'it uses `total` from outside'],
  ['(x, y = step) => ({ x, y })', 'it uses `step` from outside'],
  ['(x) => globalThis.step', 'it uses `globalThis` from outside'],
  ['(x) => process.env.STEP', 'it uses `process` from outside'],
  ['(x) => this.step', 'it uses `this` from outside'],
  ['({ f(x) { return [x].map(() => this.step); } }).f', 'it uses `this` from outside'],
  ['((x) => x).bind(null)', 'it is bound or built in'],
  ['Math.abs', 'it is bound or built in'],
  ['new (class { #step; f = () => this.#step })().f', 'its source text does not stand alone'],
])('%s is refused: %s', (text, reason) => {
  expect(() => send(text)).toThrow(`f cannot be sent to a thread: ${reason}`);
});
