import { UserError } from '#base/diagnostics';

const FLAGS = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

/** An object in a settings file. It checks each value that is asked for, and knows which were not. */
export class Section {
  private readonly values: Map<string, unknown>;
  private readonly asked = new Map<string, Section | undefined>();

  constructor(
    private readonly file: string,
    object: unknown,
    private readonly prefix = '',
  ) {
    this.values = new Map(Object.entries(object ?? {}));
  }

  section(key: string): Section {
    const known = this.asked.get(key);
    const isObject = (value: unknown): unknown =>
      typeof value === 'object' && !Array.isArray(value) ? value : undefined;
    const object = this.read(key, 'a group of settings in { }', isObject);
    const section = known ?? new Section(this.file, object, `${this.prefix}${key}.`);
    this.asked.set(key, section);
    return section;
  }

  sections(): [string, Section][] {
    return this.keys().map((key) => [key, this.section(key)]);
  }

  text(key: string): string | undefined {
    return this.read(key, 'text', (value) =>
      typeof value === 'object' ? undefined : `${value as string}`,
    );
  }

  required(key: string): string {
    const text = this.text(key);
    if (text === undefined) throw new UserError(`${this.file}: ${this.prefix}${key} is missing`);
    return text;
  }

  list(key: string): string[] {
    const texts = (value: unknown): string[] | undefined =>
      Array.isArray(value) ? value.map(String) : undefined;
    return this.read(key, 'a list in [ ]', texts) ?? [];
  }

  keys(): string[] {
    return [...this.values.keys()];
  }

  choice<const T extends string>(key: string, choices: readonly T[]): T | undefined {
    const expected = `one of ${choices.map((choice) => `"${choice}"`).join(', ')}`;
    return this.read(key, expected, (value) => choices.find((choice) => choice === value));
  }

  flag(key: string): boolean | undefined {
    return this.read(key, 'true or false', (value) =>
      typeof value === 'object' ? undefined : FLAGS.get(`${value as string}`.toLowerCase()),
    );
  }

  number(key: string, least: number, most: number): number | undefined {
    return this.read(key, `a number from ${least} to ${most}`, (value) => {
      const number = typeof value === 'string' && value.trim() ? Number(value) : value;
      return typeof number === 'number' && number >= least && number <= most ? number : undefined;
    });
  }

  /** Each key that nobody asked for, with those of its section that were. */
  unreadKeys(): { key: string; known: string[] }[] {
    return this.keys().flatMap((key) =>
      this.asked.has(key)
        ? (this.asked.get(key)?.unreadKeys() ?? [])
        : [{ key: this.prefix + key, known: [...this.asked.keys()] }],
    );
  }

  private read<T>(
    key: string,
    expected: string,
    convert: (value: unknown) => T | undefined,
  ): T | undefined {
    this.asked.set(key, undefined);
    const value = this.values.get(key);
    if (value === undefined || value === null) return undefined;
    const converted = convert(value);
    if (converted !== undefined) return converted;
    throw new UserError(
      `${this.file}: ${this.prefix}${key} must be ${expected}, not ${JSON.stringify(value)}`,
    );
  }
}
