import { closeSync, readFileSync, readSync } from 'node:fs';
import { KIT_URL } from './resolve-import.js';

/** What the runner sends through the gate: whether it expects the rows to be done in a moment. */
export const [BRIEF, LONG] = 'bl';

/** V8 compiles a pattern once for Latin-1 text and once for other text, and again when it is hot. */
const SAMPLES = ['"', '”'].map(
  (quote) => `Dr. Brown's firm paid $3 million in May 2010.\n\nIt wasn't cheap,${quote} Ann said.`,
);

/** In a process that was started ahead: loads the kit, then blocks until the runner wants it. */
export async function waitAtGate(program: string): Promise<void> {
  const gate = Number(process.env.DEEPDIVE_UDF_GATE);
  if (!gate) return;
  delete process.env.DEEPDIVE_UDF_GATE;
  const kit = (await import(KIT_URL)) as { annotate(text: string): Promise<unknown> };
  if (/\bannotate\(/.test(readFileSync(program, 'utf8'))) {
    for (const text of [...SAMPLES, ...SAMPLES]) await kit.annotate(text);
  }
  // Node's own modules load slowly once a flag has changed.
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  void [process.stdin, process.stdout, process.stderr];
  const word = Buffer.alloc(1);
  if (readSync(gate, word) === 0) process.exit(1);
  closeSync(gate);
  // In a second's work, inlining takes longer to compile than it saves.
  if (word.toString() === BRIEF) setFlagsFromString('--no-turbo-inlining');
}
