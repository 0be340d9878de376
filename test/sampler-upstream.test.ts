import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { packageFile } from '#base/installation';
import { describeWithFiles, upstream } from './support/prerequisites.js';

// A checkout of HazyResearch/sampler, beside that of HazyResearch/deepdive.
const tests = resolve(upstream('../sampler'), 'test');

describeWithFiles(tests)("DimmWitted's own end-to-end cases, with our command as dw", () => {
  test.each([
    'biased_coin',
    'biased_coin_continuous',
    'biased_coin_truthiness',
    'biased_coin_with_multinomial',
    'partial_observation',
    'sparse_domains',
    'sparse_multinomial2',
  ])('%s passes its check', (name) => {
    const cwd = mkdtempSync(join(process.env.DEEPDIVE_HOME, 'dw-'));
    cpSync(join(tests, name), cwd, { recursive: true });
    writeFileSync(join(cwd, 'dw'), '#!/bin/sh\nexec "$NODE" "$DEEPDIVE" sampler "$@"\n', {
      mode: 0o755,
    });
    const env = {
      ...process.env,
      PATH: `${cwd}:${process.env.PATH}`,
      NODE: process.execPath,
      DEEPDIVE: packageFile('bin/deepdive'),
    };
    for (const script of [join(tests, 'run_end_to_end.sh'), 'check_result']) {
      const { status, stdout, stderr } = spawnSync('bash', [script], {
        cwd,
        env,
        encoding: 'utf8',
      });
      expect({ status, stdout, stderr }).toMatchObject({ status: 0, stdout: '' });
    }
    // Their checks pass an empty file.
    expect(readFileSync(join(cwd, 'inference_result.out.text'), 'utf8')).toMatch(/^\d+ \d+ \d/);
  });
});
