import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export function list(root) {
  const { files } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const kit = files.find((path) => path.endsWith('/python'));
  const script = fileURLToPath(new URL('python_kit.py', import.meta.url));
  // -B writes no __pycache__ into the package.
  const output = execFileSync('python3', ['-B', script, join(root, kit)], { encoding: 'utf8' });
  return output.trimEnd().split('\n');
}
