import type { ReactNode } from 'react';
import type { Label, Sample, SampleItem } from '#http/api';
import { Details } from '../../components/index.js';
import { PassageText } from '../../facts/index.js';
import styles from './item.module.css';
import { Marker } from './marker.js';
import { Words } from './words.js';

interface ItemTextProps {
  readonly sample: Sample;
  readonly item: SampleItem;
  readonly onMarks: (marks: Label['marks']) => void;
}

/** The place among an item's parts of the text in which words are marked, or -1. */
export const markedPart = ({ markKinds }: Sample, item: SampleItem | undefined): number =>
  markKinds.length > 0 && item ? item.parts.findIndex(({ kind }) => kind === 'words') : -1;

export function ItemText({ sample, item, onMarks }: ItemTextProps): ReactNode {
  const { parts, fields } = item;
  if (parts.length === 0) return <Details items={fields} />;
  return parts.map((part, at) => {
    switch (part.kind) {
      case 'text':
        return (
          <span key={at} className={part.style === 'strong' ? styles.strong : part.style}>
            {part.text}
          </span>
        );
      case 'break':
        return <div key={at} className={styles.gap} />;
      case 'table':
        return (
          <div key={at} className={styles.table} tabIndex={0} role="group" aria-label="Table">
            <table>
              <tbody>
                {part.rows.map((cells, row) => (
                  <tr key={row}>
                    {cells.map((cell, column) => (
                      <td key={column}>{cell}</td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        );
      case 'passage':
        return (
          <div key={at} className={styles.passage}>
            <PassageText passage={part} large />
          </div>
        );
      case 'words':
        return at === markedPart(sample, item) ? (
          <Marker key={at} sample={sample} item={item} {...part} onChange={onMarks} />
        ) : (
          <Words key={at} {...part} />
        );
    }
  });
}
