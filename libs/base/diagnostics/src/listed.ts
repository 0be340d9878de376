/** Alternatives for a message: `a`, `a or b`, `a, b or c`. */
export function listed(choices: readonly string[]): string {
  const others = choices.slice(0, -1).join(', ');
  return others ? `${others} or ${choices.at(-1)}` : choices.join('');
}
