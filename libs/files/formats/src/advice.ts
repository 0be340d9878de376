import { listed, UserError } from '#base/diagnostics';

/** An option of reading that a user can set, and the values to suggest for it. */
export type Setting =
  | { readonly key: 'header' | 'skipBadRows'; readonly value: boolean }
  | {
      readonly key: 'format' | 'encoding' | 'delimiter' | 'decimal' | 'dateOrder';
      readonly values: readonly string[];
    };

/**
 * A hint that suggests settings. They are kept as data because only the caller knows how its user
 * sets them: with a flag, in deepdive.conf, or not at all.
 */
export interface Advice {
  /** A sentence in pieces. Each setting becomes a command, such as "pass --header". */
  readonly parts: readonly (string | Setting)[];
  /** The whole hint for a user who can only change the file. */
  readonly withoutSettings: string;
}

export type Wording = (advice: Advice) => string;

/** The wording that spells each setting with `spell`. */
export function wordingWith(spell: (setting: Setting) => string): Wording {
  return ({ parts }) =>
    parts.map((part) => (typeof part === 'string' ? part : spell(part))).join('');
}

/** For `deepdive load`. */
export const asFlags = wordingWith((setting) => {
  const flag = setting.key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if ('value' in setting) return `pass --${setting.value ? '' : 'no-'}${flag}`;
  const values = setting.values.map((value) => (/^\w/.test(value) ? value : `'${value}'`));
  return `pass --${flag} ${listed(values)}`;
});

export const withoutSettings: Wording = (advice) => advice.withoutSettings;

/** A failure to read a file. Its hint names no setting until `reword` is told how to. */
export class ReadError extends UserError {
  declare hint?: string;
  readonly advice?: Advice;

  constructor(message: string, { hint, cause }: { hint?: string | Advice; cause?: unknown }) {
    super(message, { hint: typeof hint === 'object' ? hint.withoutSettings : hint, cause });
    if (typeof hint === 'object') this.advice = hint;
  }

  reword(wording: Wording): void {
    if (this.advice) this.hint = wording(this.advice);
  }
}
