import { renameSync, writeFileSync } from 'node:fs';
import { describeError, locate, UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import { parseVerdict, type Label, type Mark, type Verdict } from '../label.js';
import type { MarkKind } from '../sample.js';
import { asText, type Row } from './values.js';

/** One item's tags, as Mindtagger keeps them. */
export type Tags = Readonly<Record<string, unknown>>;

/** An item's key in `tags.json`: the values of its key columns, or its index if there are none. */
export const fileKey = (row: Row, index: number, columns: readonly string[]): string =>
  columns.length > 0 ? columns.map((name) => row.get(name) ?? '').join('\t') : String(index);

export function readJson(path: string): unknown {
  const text = readText(path);
  if (text && /(?<!\\)(?:\\\\)*\\u0000/.test(text)) {
    throw new UserError(`${path} holds a NUL character, which PostgreSQL cannot store`, {
      hint: 'take out each \\u0000',
    });
  }
  try {
    return text?.trim() ? JSON.parse(text) : undefined;
  } catch (cause) {
    const [problem, offset] = describeError(cause).split(/(?: in JSON)? at position (\d+)/);
    const line = offset ? `:${locate(text!, Number(offset)).line}` : '';
    throw new UserError(`${path}${line}: this is not JSON: ${problem}`, {
      hint: 'mend it, or move it away',
      cause,
    });
  }
}

/**
 * Reads each item's tags, indexed by `fileKey`, from any of the formats that Mindtagger has
 * written.
 */
export function readTagsFile(
  path: string,
  rows: readonly Row[],
  columns: readonly string[],
): Map<string, Tags> {
  const data = readJson(path) ?? {};
  const {
    version = 1,
    by_key: byKey,
    key_columns: was,
  } = data as { version?: unknown; by_key?: object; key_columns?: string[] };
  if (byKey && asText(version) !== '1') {
    throw new UserError(`${path} has version ${asText(version)}, and only version 1 can be read`);
  }
  const entries = Object.entries(byKey ?? data).filter(
    ([, tags]) => typeof tags === 'object' && tags !== null,
  );
  const written = Array.isArray(data) ? [] : byKey ? (was ?? []) : columns;
  if (written.join('\t') === columns.join('\t')) return new Map(entries as [string, Tags][]);
  const renamed = new Map(
    rows.map((row, at) => [fileKey(row, at, written), fileKey(row, at, columns)]),
  );
  return new Map(
    entries.map(([key, tags]) => {
      if (renamed.has(key)) return [renamed.get(key)!, tags as Tags];
      throw new UserError(
        `${path} is keyed by ${written.join(', ') || 'position'}, and has tags for ${JSON.stringify(key)}, which is no item`,
        {
          hint: 'give key_columns as they were, or take those tags out',
        },
      );
    }),
  );
}

export function writeTagsFile(
  path: string,
  tags: ReadonlyMap<string, Tags>,
  columns: readonly string[],
): void {
  const draft = `${path}.${process.pid}`;
  const data = { version: 1, key_columns: columns, by_key: Object.fromEntries(tags) };
  writeFileSync(draft, `${JSON.stringify(data, null, 2)}\n`);
  renameSync(draft, path);
}

const IS_CORRECT: Readonly<Record<Verdict, unknown>> = {
  correct: true,
  incorrect: false,
  unsure: 'UNKNOWN',
};

/** A tag with a value shows as `name: value`. */
function tagOf(name: string, value: unknown): string[] {
  if (value === null || value === false || value === '') return [];
  return [value === true ? name : `${name}: ${asText(value)}`];
}

function marksOf({ name, roles, multiple }: MarkKind, value: unknown): Mark[] {
  const values = multiple && Array.isArray(value) ? (value as unknown[]) : value ? [value] : [];
  return values.map((each) => ({
    name,
    spans: roles.map((role) => {
      const words = role ? (each as Tags | null)?.[role] : each;
      return {
        role,
        words: Array.isArray(words) ? words.map(Number).filter(Number.isInteger) : [],
      };
    }),
  }));
}

export function labelOfTags(all: Tags, kinds: readonly MarkKind[]): Label {
  const { is_correct: given, note, ...tags } = all;
  const verdict = parseVerdict(asText(given));
  const free = Object.entries(
    verdict || given === undefined ? tags : { ...tags, is_correct: given },
  );
  return {
    verdict: verdict ?? null,
    tags: free
      .filter(([name]) => !kinds.some((kind) => kind.name === name))
      .flatMap((tag) => tagOf(...tag)),
    note: asText(note),
    marks: kinds.flatMap((kind) => marksOf(kind, tags[kind.name])),
  };
}

/**
 * Converts a label to Mindtagger's tags. `before` is what the file had for the item: tags that the
 * label still has keep their original JSON values, and tags set to `false` are kept too.
 */
export function tagsOfLabel(
  { verdict, tags, note, marks }: Label,
  kinds: readonly MarkKind[],
  before: Tags = {},
): Tags {
  const valued = new Map(Object.entries(before).map((entry) => [tagOf(...entry)[0], entry]));
  const denied = Object.entries(before).filter(
    ([name, value]) => value === false && name !== 'is_correct',
  );
  const marked = kinds.flatMap(({ name, roles, multiple }) => {
    const values = marks
      .filter((mark) => mark.name === name)
      .map(({ spans }) =>
        roles[0]
          ? Object.fromEntries(spans.map(({ role, words }) => [role, words]))
          : spans[0].words,
      );
    return values.length > 0 ? [[name, multiple ? values : values[0]] as const] : [];
  });
  return {
    ...Object.fromEntries<unknown>([
      ...denied,
      ...tags.map((tag) => valued.get(tag) ?? ([tag, true] as const)),
      ...marked,
    ]),
    ...(verdict && { is_correct: IS_CORRECT[verdict] }),
    ...(note && { note }),
  };
}
