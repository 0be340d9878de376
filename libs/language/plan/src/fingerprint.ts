/** Parts of a task's definition: the key that is stored, and the words that `deepdive plan` shows. */
const WORDS = {
  columns: 'its columns',
  declaration: 'its declaration',
  rule: 'its rule',
  rules: 'its rules',
  settings: 'its settings',
  skip_bad_rows: '@skip_bad_rows',
  variables: 'the variables',
  holdout: 'the holdout',
  model: 'the model',
  sampler_args: 'sampler_args',
  // No task has this part, so adding it to a stored fingerprint makes that task stale.
  refresh: '--refresh',
};

/** Parts that name something, as `PREFIX:NAME`: by prefix, the words that go before the name. */
const PREFIXES = {
  file: '',
  rows: 'the rows of ',
  output: 'the output of ',
  verdicts: 'the labels of ',
};

/** A key of a fingerprint. Keys are stored, so changing one takes a migration. */
export type Part = keyof typeof WORDS | `${keyof typeof PREFIXES}:${string}`;

/** A digest of each thing that a task's output depends on. The task is stale if one has changed. */
export type Fingerprint = Readonly<Partial<Record<Part, string>>>;

/** The digests of files' contents, by their paths in the app. */
export type DigestsByPath = Readonly<Record<string, string>>;

export const rowsPart = (table: string): Part => `rows:${table}`;
export const outputPart = (task: string): Part => `output:${task}`;
export const verdictsPart = (relation: string): Part => `verdicts:${relation}`;
export const isVerdictsPart = (part: string): boolean => part.startsWith('verdicts:');

export function fileParts(files: DigestsByPath = {}): Fingerprint {
  return Object.fromEntries(Object.entries(files).map(([path, hash]) => [`file:${path}`, hash]));
}

/** The files and folders that a fingerprint covers. */
export function filesIn(fingerprint: Fingerprint): string[] {
  return Object.keys(fingerprint).flatMap((part) => /^file:(.*)/s.exec(part)?.[1] ?? []);
}

export function changedParts(before: Fingerprint, now: Fingerprint): Part[] {
  return (Object.keys({ ...now, ...before }) as Part[]).filter(
    (part) => now[part] !== before[part],
  );
}

function spell(part: string, words: Partial<Record<string, string>>): string {
  const [, prefix = '', name = ''] = /^(\w+):(.*)/s.exec(part) ?? [];
  return (words[prefix] ?? words[part] ?? part) + name;
}

export const describePart = (part: Part): string => spell(part, { ...WORDS, ...PREFIXES });

/** Never edit these: every stored UDF result would be lost. */
const HASHED_AS = {
  declaration: 'its declaration',
  rule: 'its rule',
  skip_bad_rows: '@skip_bad_rows',
  file: '',
  rows: 'the rows of ',
};

/**
 * A fingerprint in the form that is hashed into the key of a UDF's cache. A stored hash cannot be
 * migrated, so this spells the parts as version 1 of the stored state did.
 */
export function forCacheKey(fingerprint: Fingerprint): Record<string, string | undefined> {
  return Object.fromEntries(
    Object.entries(fingerprint).map(([part, hash]) => [spell(part, HASHED_AS), hash]),
  );
}
