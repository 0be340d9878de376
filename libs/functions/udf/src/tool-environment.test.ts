import { execFileSync } from 'node:child_process';
import { chmodSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '#base/installation';
import { toolEnvironment } from './index.js';
import { appWith } from './testing/app.js';

/** What a shell line prints where the PATH has only these programs, each in its own folder. */
function printed(line, programs) {
  const folder = appWith(
    Object.fromEntries(
      programs.map((name) => [`${name}/${name}`, `#!/bin/sh\necho their ${name}`]),
    ),
  );
  for (const name of programs) chmodSync(join(folder, name, name), 0o755);
  const env = toolEnvironment({ PATH: programs.map((name) => join(folder, name)).join(':') });
  return execFileSync('/bin/sh', ['-c', line], { env, encoding: 'utf8' }).trim();
}

test('deepdive and node are ours, whatever else is installed', () => {
  expect(printed('command -v deepdive', ['deepdive'])).toBe(packageFile('bin/deepdive'));
  expect(realpathSync(printed('command -v node', ['node']))).toBe(realpathSync(process.execPath));
});

test('python is python3 only where there is no python', () => {
  expect(printed('python', ['python3'])).toBe('their python3');
  expect(printed('python', ['python3', 'python', 'node'])).toBe('their python');
});

test("the user's own settings are kept, and applying it twice changes nothing", () => {
  const once = toolEnvironment({
    ...process.env,
    PYTHONPATH: '/theirs',
    NODE_OPTIONS: '--no-warnings',
  });
  expect(once.PYTHONPATH).toMatch(/:\/theirs$/);
  expect(once.NODE_OPTIONS).toMatch(/^--no-warnings /);
  expect(toolEnvironment(once)).toEqual(once);
});
