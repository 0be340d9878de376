import { Fragment, type ReactNode } from 'react';
import type { Sample } from '#http/api';
import { Dialog, Kbd, Row } from '../../components/index.js';
import styles from './sample-page.module.css';

type Keys = readonly (readonly [keys: string, does: string])[];

const VERDICTS: Record<Sample['mode'], Keys> = {
  precision: [
    ['1 a', 'Correct'],
    ['2 x', 'Incorrect'],
  ],
  recall: [['1 a', 'Every fact in this text is marked']],
};

const MARKING: Keys = [
  ['← →', 'Select a word; with Shift, several'],
  ['Enter', 'Mark the selection'],
  ['Backspace', 'Take the last mark back'],
  ['m', 'Mark another kind of thing'],
];

const OTHERS: Keys = [
  ['3 u', 'Unsure, which counts for neither side'],
  ['0', 'No verdict'],
  ['z', 'Undo the last verdict'],
  ['↓ j', 'Next item'],
  ['↑ k', 'Previous item'],
  ['t', 'Add a tag'],
  ['4–9', 'Give or take away a tag'],
  ['n', 'Write a note; Enter ends it'],
  ['w', "See the reasons for a fact's probability"],
];

export function KeysDialog({
  sample,
  onClose,
}: {
  sample: Sample;
  onClose: () => void;
}): ReactNode {
  return (
    <Dialog title="Keys" onClose={onClose}>
      <div className={styles.keys}>
        {[...(sample.markKinds.length > 0 ? MARKING : []), ...VERDICTS[sample.mode], ...OTHERS].map(
          ([keys, does]) => (
            <Fragment key={keys}>
              <Row gap={4}>
                {keys.split(' ').map((key) => (
                  <Kbd key={key}>{key}</Kbd>
                ))}
              </Row>
              {does}
            </Fragment>
          ),
        )}
      </div>
    </Dialog>
  );
}
