import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '#base/installation';

const TYPED_UDF = `
import { extractor } from 'deepdive-ts/udf';
const input = { id: 'bigint', words: 'text?[]', note: 'text?' } as const;

const udf = extractor({ input, output: { id: 'bigint', at: 'int' } }, function* ({ id, words, note }) {
  const typed: [bigint, (string | null)[], string | null] = [id, words, note];
  // @ts-expect-error: it may be null
  note.length;
  yield { id, at: typed.length };
});
const rows: { at: number }[] = [...udf({ id: 1n, words: [], note: null })];

extractor({ input, output: { at: 'int?' } }, async () => [{ at: null }, ...rows]);
// @ts-expect-error: the wrong type
extractor({ input, output: { at: 'int' } }, function* () { yield { at: 'one' }; });
// @ts-expect-error: a missing column
extractor({ input, output: { at: 'int' } }, () => [{}]);
// @ts-expect-error: an unknown type
extractor({ input, output: { at: 'integer' } }, () => []);
`;

test("the package exports the kit, and a row's types follow from its columns", () => {
  const app = mkdtempSync(join(tmpdir(), 'udf-types-'));
  try {
    mkdirSync(join(app, 'node_modules'));
    symlinkSync(packageFile('.'), join(app, 'node_modules/deepdive-ts'));
    writeFileSync(join(app, 'udf.mts'), TYPED_UDF);
    const node = (...args) => spawnSync(process.execPath, args, { cwd: app, encoding: 'utf8' });
    const options = ['--strict', '--noEmit', '--module', 'nodenext', '--skipLibCheck'];
    const checked = node(packageFile('node_modules/typescript/bin/tsc'), ...options, 'udf.mts');
    expect([checked.stdout, checked.status]).toEqual(['', 0]);
    const program = `import('deepdive-ts/udf').then((kit) => console.log(typeof kit.extractor))`;
    expect(node('-e', program).stdout).toBe('function\n');
  } finally {
    rmSync(app, { recursive: true });
  }
});
