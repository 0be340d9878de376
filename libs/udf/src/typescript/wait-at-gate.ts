import { closeSync, readFileSync, readSync } from 'node:fs';
import { KIT_URL } from './resolve-import.js';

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
  if (readSync(gate, Buffer.alloc(1)) === 0) process.exit(1);
  closeSync(gate);
}
