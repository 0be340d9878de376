import type { Annotation, Relation } from '#language/ddlog';

// The role of a relation and of its columns in search. Annotations decide, and otherwise names do.

export type Kind = 'facts' | 'extraction' | 'source' | 'table';

const TOKENS = /^(tokens|words)$/;
const CONTENT = /^(content|text|body|sentence|sentence_text)$/;

interface Annotated {
  readonly annotations: readonly Annotation[];
}

export const hasAnnotation = ({ annotations }: Annotated, wanted: string): boolean =>
  annotations.some(({ name }) => name === wanted);

export const isText = (type = ''): boolean => /^(text|varchar|char)[^[]*$/i.test(type);
export const isTextArray = (type = ''): boolean => /^(text|varchar|char).*\]$/i.test(type);
export const isJson = (type = ''): boolean => /^jsonb?$/i.test(type);
export const isInteger = (type = ''): boolean => /^((small|big)?int|integer|int\d)$/i.test(type);
export const holdsWords = (type?: string): boolean =>
  isText(type) || isTextArray(type) || isJson(type);

export function kindOf(relation: Relation): Kind {
  if (relation.variable) return 'facts';
  if (hasAnnotation(relation, 'extraction')) return 'extraction';
  return hasAnnotation(relation, 'source') ? 'source' : 'table';
}

/**
 * The columns that have an annotation. One with arguments applies only when a relation that it
 * names is searched, or its own.
 */
export function markedColumns(relation: Relation, mark: string, searched?: Relation): string[] {
  const holds = ({ name, args }: Annotation): boolean => {
    const only = Object.values(args).map((each) => String(each).toLowerCase());
    const applies = only.length === 0 || !searched || searched === relation;
    return name === mark && (applies || only.includes(searched.name));
  };
  return relation.columns
    .filter(({ annotations }) => annotations.some(holds))
    .map(({ name }) => name);
}

export function keyColumns(relation: Relation): string[] {
  return relation.variable
    ? relation.columns.map(({ name }) => name)
    : markedColumns(relation, 'key');
}

/** Where a relation keeps running text, as one string or as tokens. */
export interface TextColumns {
  readonly content?: string;
  readonly tokens?: string;
}

export function textColumns(relation: Relation): TextColumns | undefined {
  const { columns } = relation;
  const tokens = columns.find(
    ({ name, type }) => TOKENS.test(name) && (isTextArray(type) || isJson(type)),
  );
  const texts = columns.filter(({ type }) => isText(type));
  const searchable = texts.filter((column) => hasAnnotation(column, 'searchable'));
  const isSource = hasAnnotation(relation, 'source');
  const content =
    (isSource || tokens ? [...searchable, ...texts] : searchable).find(({ name }) =>
      CONTENT.test(name),
    ) ?? (isSource && !tokens ? searchable[0] : undefined);
  return content || tokens ? { content: content?.name, tokens: tokens?.name } : undefined;
}

/**
 * The columns to index for full-text search: the `@searchable` ones. A `@source` or `@extraction`
 * relation that marks none gets its text columns.
 */
export function wordColumns(relation: Relation, searched?: Relation): string[] {
  if (markedColumns(relation, 'searchable').length > 0)
    return markedColumns(relation, 'searchable', searched);
  if (!hasAnnotation(relation, 'source') && !hasAnnotation(relation, 'extraction')) return [];
  const text = textColumns(relation);
  if (text) return [text.content ?? text.tokens!];
  return relation.columns
    .filter((column) => isText(column.type) && !hasAnnotation(column, 'references'))
    .map(({ name }) => name);
}
