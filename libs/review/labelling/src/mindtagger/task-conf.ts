import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { z } from 'zod';
import { UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import { parseHocon } from '#store/project';

const names = z.union([z.array(z.coerce.string()), z.string().transform((name) => [name])]);
const stored = (
  file: string,
): z.ZodObject<{ storage: z.ZodOptional<z.ZodLiteral<'file'>>; file: z.ZodDefault<z.ZodString> }> =>
  z.object({
    storage: z.literal('file', 'only `file` is supported').optional(),
    file: z.string().default(file),
  });

const CONF = z.object({
  name: z.coerce.string().optional(),
  title: z.coerce.string().optional(),
  relation: z.string().optional(),
  params: names.default([]),
  items: stored('items.csv')
    .extend({ key_columns: names.default([]) })
    .prefault({}),
  tags: stored('tags.json').prefault({}),
  template: z.string().default('template.html'),
});

/** What a `mindtagger.conf` says. Its paths are absolute. */
export interface TaskConf {
  readonly path: string;
  /** Its parameters, as ` NAME=VALUE` for each. It is appended to the name and the title. */
  readonly suffix: string;
  readonly name: string;
  readonly title?: string;
  readonly relation?: string;
  readonly items: string;
  readonly keyColumns: readonly string[];
  readonly tags: string;
  readonly template: string;
}

/** Finds the parameters' values from the names of the files that match the items' `pattern`. */
function findInstances(
  folder: string,
  pattern: string,
  params: readonly string[],
): Map<string, string>[] {
  const pieces = basename(pattern).split(/\$\{(\w+)\}/);
  const named = pieces.filter((_, at) => at % 2 === 1);
  if (!params.every((name) => named.includes(name)) || dirname(pattern).includes('${')) return [];
  const source = pieces.map((piece, at) => (at % 2 === 1 ? '(.+)' : piece.replace(/\W/g, '\\$&')));
  return readdirSync(resolve(folder, dirname(pattern)))
    .sort()
    .flatMap((file) => {
      const values = new RegExp(`^${source.join('')}$`).exec(file)?.slice(1);
      return values ? [new Map(named.map((name, at) => [name, values[at]]))] : [];
    });
}

/**
 * Reads a `mindtagger.conf`. If it has parameters that are not `given`, it yields one task for each
 * matching file of items.
 */
export async function readTaskConf(
  file: string,
  given: ReadonlyMap<string, string>,
): Promise<TaskConf[]> {
  const text = readText(file);
  if (text === undefined) throw new UserError(`there is no file ${file}`);
  const [path, folder] = [resolve(file), dirname(resolve(file))];
  const { value } = await parseHocon(process.cwd(), folder, [{ name: file, text }]);
  const { data: conf, error } = CONF.safeParse(value);
  if (!conf)
    throw new UserError(`${file}: ${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  const { params } = conf;
  const instances = params.every((name) => given.has(name))
    ? [given]
    : findInstances(folder, conf.items.file, params).filter((values) =>
        params.every((name) => !given.has(name) || given.get(name) === values.get(name)),
      );
  if (instances.length === 0) {
    throw new UserError(`${file} needs the parameters ${params.join(', ')}`, {
      hint: `add ${params.map((name) => `${name}=VALUE`).join(' ')} to the command`,
    });
  }
  return instances.map((values) => {
    const fill = (text: string): string =>
      text.replace(/\$\{(\w+)\}/g, (whole, name: string) => values.get(name) ?? whole);
    const suffix = params
      .toSorted()
      .map((name) => ` ${name}=${values.get(name)}`)
      .join('');
    return {
      path,
      suffix,
      name: (conf.name ?? basename(folder)) + suffix,
      title: conf.title && fill(conf.title),
      relation: conf.relation,
      items: resolve(folder, fill(conf.items.file)),
      keyColumns: conf.items.key_columns,
      tags: resolve(folder, fill(conf.tags.file)),
      template: resolve(folder, fill(conf.template)),
    };
  });
}
