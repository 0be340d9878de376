import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { Output } from '#http/api';
import { useApp } from '../../api/index.js';
import { formatCount, LinkTabs, Select } from '../../components/index.js';
import { searchPath } from '../../facts/index.js';
import styles from './search.module.css';

export type Relations = Output<'listSearchable'>;

const KINDS = { facts: 'Facts', extraction: 'Extractions', source: 'Sources', table: 'Tables' };
const MOST_TABS = 7;

/** Facts first, and within a kind, what comes later in the pipeline. */
export const inOrderOfInterest = (relations: Relations): Relations =>
  Object.keys(KINDS).flatMap((wanted) => relations.filter(({ kind }) => kind === wanted).reverse());

interface ChooserProps {
  readonly relations: Relations;
  readonly chosen: string;
  /**
   * The query. It carries over to another relation only if it names no fields, since those differ.
   */
  readonly q: string;
}

const carried = (q: string): Record<string, string> => (q && !/[:=<>]/.test(q) ? { q } : {});

export function RelationTabs({ relations, chosen, q }: ChooserProps): ReactNode {
  const app = useApp();
  const ordered = inOrderOfInterest(relations);
  const annotated = ordered.some(({ kind }) => kind === 'source' || kind === 'extraction');
  const main = ordered.filter(({ kind }) => kind !== 'table' || !annotated).slice(0, MOST_TABS);
  const links = ordered
    .filter((relation) => main.includes(relation) || relation.name === chosen)
    .map(({ name, rows }) => ({
      to: searchPath(app, name, carried(q)),
      label: (
        <>
          {name} {rows !== null && <span className={styles.tally}>{formatCount(rows)}</span>}
        </>
      ),
    }));
  return <LinkTabs label="Relations" links={links} />;
}

export function RelationSelect({ relations, q }: ChooserProps): ReactNode {
  const [app, navigate] = [useApp(), useNavigate()];
  const groups = Object.entries(KINDS)
    .map(([kind, label]) => ({ label, members: relations.filter((each) => each.kind === kind) }))
    .filter(({ members }) => members.length > 0);
  return (
    <Select
      aria-label="All relations"
      className={styles.compact}
      value=""
      onChange={({ target }) => void navigate(searchPath(app, target.value, carried(q)))}
    >
      <option value="" disabled>
        All relations…
      </option>
      {groups.map(({ label, members }) => (
        <optgroup key={label} label={label}>
          {members.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </optgroup>
      ))}
    </Select>
  );
}
