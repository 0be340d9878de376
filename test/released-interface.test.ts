// test/releases has a list of all that each release offered: its package's exports, its commands,
// its routes and its Python kit. Every later release must still offer it. Never edit a list.
//
// To add a release's list, build a checkout of that release, and run:
//
//   node test/support/interface/list.js CHECKOUT > test/releases/VERSION.txt
//
// That script explains the lines. If the release has a command that parses words without commander,
// first add it to `handParsedLines` in test/support/interface/commands.js.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { packageFile } from '#base/installation';
import { describeWithCommand } from './support/prerequisites.js';

/** Maps each item to its mark: 'required', 'optional' or undefined. */
function parseList(text) {
  const lines = text.trim().split('\n');
  return new Map(
    lines.map((line) => /^(.*?)(?: \((required|optional)\))?(?: # .*)?$/.exec(line).slice(1)),
  );
}

/** What would break a program that was written for the released list. */
function breakingChanges(releasedList, presentList) {
  const [released, present] = [parseList(releasedList), parseList(presentList)];
  const gone = [...released.keys()].filter((item) => !present.has(item));
  const stricter = [...present].filter(([item, mark]) => {
    if (released.has(item)) return mark && mark !== released.get(item);
    const parent = item.slice(0, item.lastIndexOf(' '));
    return mark === 'required' && released.has(parent);
  });
  return [
    ...gone.map((item) => `${item} is gone`),
    ...stricter.map(([item, mark]) => `${item} is now ${mark}`),
  ];
}

async function listPresent(kind) {
  const script = packageFile('test/support/interface/list.js');
  return (await promisify(execFile)(process.execPath, [script, packageFile('.'), kind])).stdout;
}

async function expectAllKept(kind) {
  const present = await listPresent(kind);
  for (const release of readdirSync(packageFile('test/releases'))) {
    const lines = readFileSync(packageFile(`test/releases/${release}`), 'utf8').split('\n');
    const released = lines.filter((line) => line.startsWith(`${kind} `));
    expect(released).not.toEqual([]);
    expect({ [release]: breakingChanges(released.join('\n'), present) }).toEqual({ [release]: [] });
  }
}

test.concurrent('the package keeps every released bin, export, type and member', () =>
  expectAllKept('package'),
);

test.concurrent('the commands keep every released subcommand, flag, choice and argument', () =>
  expectAllKept('command'),
);

test.concurrent('the API keeps every released route and field', () => expectAllKept('route'));

describeWithCommand('python3')('the Python kit', () => {
  test('keeps every released name and parameter', () => expectAllKept('python'));
});

describe('the comparison with a release', () => {
  const released = ['get input', 'get input .id (required)', 'get input .page', 'get output .name'];
  const changesTo = (...present) => breakingChanges(released.join('\n'), present.join('\n'));

  test('passes additions, and an input that is no longer required', () => {
    const added = [
      'get input .sort',
      'get input .sort .by (required)',
      'get output .age (optional)',
    ];
    expect(changesTo(...released, ...added, 'put input', 'put input .id (required)')).toEqual([]);
    expect(changesTo(...released.with(1, 'get input .id'))).toEqual([]);
  });

  test('names what is gone', () => {
    expect(changesTo(...released.slice(0, -1))).toEqual(['get output .name is gone']);
  });

  test('names an input that callers must now give, and an output that may now be absent', () => {
    expect(
      changesTo(
        ...released.slice(0, 2),
        'get input .page (required)',
        'get input .key (required)',
        'get output .name (optional)',
      ),
    ).toEqual([
      'get input .page is now required',
      'get input .key is now required',
      'get output .name is now optional',
    ]);
  });
});
