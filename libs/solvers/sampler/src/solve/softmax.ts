const { exp, log } = Math;

/** Turns `count` log-potentials into probabilities, in place. Returns the log of their sum. */
export function softmax(numbers: Float64Array, at: number, count: number): number {
  const end = at + count;
  let top = at;
  for (let i = at + 1; i < end; i++) if (numbers[i] > numbers[top]) top = i;
  const largest = numbers[top];
  let sum = 0;
  for (let i = at; i < end; i++) sum += numbers[i] = i === top ? 1 : exp(numbers[i] - largest);
  const scale = 1 / sum;
  for (let i = at; i < end; i++) numbers[i] *= scale;
  return largest + log(sum);
}
