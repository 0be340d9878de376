export const isRelation = ({ name }: { name: string }): boolean => name.startsWith('data/');

/** A task's name without its prefix, which its icon shows instead. */
export const shortName = ({ name }: { name: string }): string =>
  name.replace(/^(?:data|udf|ground)\//, '');
