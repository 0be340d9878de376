export const isRelation = ({ name }: { name: string }): boolean => name.startsWith('data/');

/** Its icon says the rest. */
export const shortName = ({ name }: { name: string }): string =>
  name.replace(/^(?:data|udf|ground)\//, '');
