import fc from 'fast-check';
import { udfFiles } from './index.js';
import { appWith } from './testing/app.js';

const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));

function expectFiles(command, used, unused) {
  const { files } = udfFiles(command, appWith({ ...used, ...empty(...unused) }));
  expect(files).toEqual(Object.keys(used).sort());
}

test('a TypeScript UDF has its imports and the files that it names, and no others', () => {
  const used = {
    'udf/a.ts': `
      import { b } from './lib/b.js'; // unlike './other.ts'
      import c from "./c"; /* './other.ts' */
      import 'package';
      const quote = /['\`]/; const names = new URL('names.txt', import.meta.url);
      read(\`\${import.meta.dirname}/titles.txt\`, 'input/kin.txt', 'see other.ts');
      await import('./lazy');`,
    'udf/lib/b.ts': `export * from '../a.js'; import d from '../../shared/d.json';`,
    ...empty('udf/c.ts', 'udf/lazy/index.ts', 'shared/d.json'),
    ...empty('udf/names.txt', 'udf/titles.txt', 'input/kin.txt'),
  };
  expectFiles('udf/a.ts', used, ['udf/other.ts', 'input/a.tsv', 'node_modules/package/index.js']);
});

test('a Python UDF has its modules, packages and dictionaries, and no others', () => {
  const used = {
    'udf/a': `#!/usr/bin/env python
"""Unlike other.py, which would
import other
"""
import os, sys, b as bee  # import other
sys.path.append(os.path.join(HERE, '..', 'lib'))
from pack import (c,
    thing)
try: import far
except ImportError: pass
load(os.path.join(HERE, "dicts", "kin.txt"), HERE + '/names.txt', f"{HERE}/titles.txt")`,
    'udf/pack/c.py': 'from . import d\nfrom .e import *',
    ...empty('udf/b.py', 'udf/pack/__init__.py', 'udf/pack/d.py', 'udf/pack/e.py', 'lib/far.py'),
    ...empty('udf/dicts/kin.txt', 'udf/names.txt', 'udf/titles.txt'),
  };
  expectFiles('udf/a', used, ['udf/other.py', 'udf/pack/f.py', 'udf/dicts/places.txt']);
});

test('a shell UDF has what it sources and runs, and no others', () => {
  const used = {
    'udf/a.sh': `# like other.sh
      . "$(dirname "$0")/settings.sh"
      cd "$(dirname "$0")"
      ./b.py --words=words.txt "$DEEPDIVE_APP/input/my list.txt" dicts/*.txt`,
    'udf/b.py': 'import c',
    ...empty(
      'udf/settings.sh',
      'udf/c.py',
      'udf/words.txt',
      'input/my list.txt',
      'udf/dicts/a.txt',
    ),
  };
  expectFiles('udf/a.sh', used, ['udf/other.sh', 'udf/dicts/notes.md']);
});

test('a file that a script writes is left out, but not one that a comment says it writes', () => {
  const script = '# made by: sort >names.txt\ngrep -f names.txt 2>>errors.log';
  expectFiles('udf/a.sh', { 'udf/a.sh': script, 'names.txt': '' }, ['errors.log']);
});

test('a folder that a script names without naming a file in it counts whole', () => {
  const used = { 'udf/a.py': 'load("udf/model")', ...empty('udf/model/a.bin', 'udf/model/b.bin') };
  expectFiles('udf/a.py', used, ['udf/other.py']);
});

test("a command has each script of its pipeline and its arguments, but nothing of a run's", () => {
  const used = empty('udf/a.py', 'udf/my b.ts', 'udf/words.txt', 'udf/tool/__main__.py');
  const command = `cd udf && python3 -u a.py -f words.txt | './my b.ts' | python -m tool 2>../run/log`;
  expectFiles(command, used, ['run/log', 'udf/other.py']);
});

test.each([
  ['udf/a.py', ['udf/a.py']],
  ['X=1 "$APP_HOME"/udf/a.py | python udf/b.py', ['udf/a.py', 'udf/b.py']],
  ['cd udf && ./a.py', ['udf/a.py']],
  ['/no/such/program', ['/no/such/program']],
  ['udf/here.py udf/output.txt >udf/log', []],
  ['sed s/a/b/ | /bin/cat', []],
  ['python -c "print(1/2)"', []],
  ['make udf/tool && udf/tool', []],
  ['$TOOLS/a.py', []],
  ['cd "$TOOLS" && ./a.py', []],
])('the programs missing from `%s` are %j', (command, missing) => {
  expect(udfFiles(command, appWith(empty('udf/here.py'))).missing).toEqual(missing);
});

test('any command gives an answer that stays within the app', () => {
  const folder = appWith(empty('a.py', '../outside.py'));
  const piece = fc.constantFrom(
    ...'\'"`\\$(){}<>|&;#=*\n \0',
    'a.py',
    '../outside.py',
    'cd ',
    '<<',
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) =>
      udfFiles(pieces.join(''), folder).files.every((file) => file === 'a.py'),
    ),
    { seed: 1, numRuns: 2000 },
  );
});
