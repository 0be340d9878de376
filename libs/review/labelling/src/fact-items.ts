import type { Connection } from '#base/database';
import type { Program, Relation } from '#language/ddlog';
import type { Fact } from '#review/results';
import { readFacts } from '#review/search';
import type { NewItem, Part } from './sample.js';

export type DrawnFact = Pick<NewItem, 'key' | 'probability'>;

const BATCH = 1000;

/** A fact as a sample's item. Without `shown`, the item shows just its key. */
export function itemOfFact(
  { columns }: Relation,
  { key, probability }: DrawnFact,
  shown?: Fact,
): NewItem {
  const { title = Object.values(key).join(' · '), passages = [] } = shown ?? {};
  const parts: Part[] = [
    { kind: 'text', text: title, style: 'strong' },
    ...passages.map(({ text, mentions }): Part => ({ kind: 'passage', text, mentions })),
  ];
  return {
    key,
    probability,
    card: { parts, fields: columns.map(({ name }) => [name, key[name]]) },
  };
}

/** Facts as a sample's items, each with the text that it has now. */
export async function itemsOfFacts(
  db: Connection,
  program: Program,
  relation: Relation,
  facts: readonly DrawnFact[],
): Promise<NewItem[]> {
  const items: NewItem[] = [];
  for (let from = 0; from < facts.length; from += BATCH) {
    const batch = facts.slice(from, from + BATCH);
    const keys = batch.map(({ key }) => key);
    const shown = await readFacts(db, program, relation.name, keys);
    items.push(...batch.map((fact, at) => itemOfFact(relation, fact, shown[at])));
  }
  return items;
}
