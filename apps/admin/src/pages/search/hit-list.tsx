import { ChevronDown, ChevronUp } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { SearchHit, SearchResults } from '#review/results';
import { useApp } from '../../api/index.js';
import { Button, Details, ProbabilityBar } from '../../components/index.js';
import {
  factPath,
  LabelBadge,
  PassageText,
  RelatedLinks,
  Value,
  VerdictBadge,
} from '../../facts/index.js';
import styles from './search.module.css';
import { useHitKeys } from './use-hit-keys.js';

interface HitProps {
  readonly relation: string;
  readonly columns: SearchResults['columns'];
  readonly hit: SearchHit;
}

const LONGEST_BESIDE_TITLE = 60;
/** Keys and positions, which tell a reader nothing. */
const BOOKKEEPING = /(?<!^rule)_(id|index|begin|end)$/;

function Hit({ relation, columns, hit }: HitProps): ReactNode {
  const app = useApp();
  const [open, setOpen] = useState(false);
  const { key, title, probability, label, verdict, passages, values, links } = hit;
  const isFact = probability !== null;
  const isMentioned = passages.some(({ mentions }) => mentions.length > 0);
  // Rows that share a passage, such as a fact's features, would look alike. Their last columns tell
  // them apart.
  const own = columns
    .map(({ name }, at) => ({ name, value: values[at] }))
    .filter(({ name }) => !BOOKKEEPING.test(name))
    .filter(({ value }) => value && value.length <= LONGEST_BESIDE_TITLE && !title.includes(value));
  return (
    <li className={styles.hit}>
      <div className={styles.headline}>
        {isFact ? (
          <Link data-hit className={`${styles.title} truncate`} to={factPath(app, relation, key)}>
            {title}
          </Link>
        ) : (
          <span className={`${isMentioned ? styles.title : 'muted small'} truncate`}>{title}</span>
        )}
        {!isFact &&
          isMentioned &&
          own.slice(-3).map(({ name, value }) => (
            <code key={name} title={name} className="truncate">
              {value}
            </code>
          ))}
        <VerdictBadge verdict={verdict} />
        <LabelBadge label={label} />
        <span className={styles.spacer} />
        {isFact && <ProbabilityBar value={probability} />}
        <Button
          small
          variant="ghost"
          data-hit={isFact ? undefined : true}
          icon={open ? ChevronUp : ChevronDown}
          label={`Columns of ${title}`}
          aria-expanded={open}
          onClick={() => setOpen(!open)}
        />
      </div>
      {passages.map((passage, at) => (
        <PassageText key={at} passage={passage} />
      ))}
      {open && (
        <div className={styles.columns}>
          <Details
            items={[
              ...columns.map(
                ({ name }, at) => [name, <Value key={name} value={values[at]} />] as const,
              ),
              ['Related rows', links.length > 0 && <RelatedLinks links={links} />],
            ]}
          />
        </div>
      )}
    </li>
  );
}

/** Rows that have a text to show. */
export function HitList({
  relation,
  results: { hits, columns },
}: {
  relation: string;
  results: SearchResults;
}): ReactNode {
  useHitKeys();
  return (
    <ol className={styles.hits} aria-label="Results">
      {hits.map((hit, at) => (
        <Hit key={`${at} ${hit.title}`} relation={relation} columns={columns} hit={hit} />
      ))}
    </ol>
  );
}
