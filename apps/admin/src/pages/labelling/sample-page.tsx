import { CloudCheck, CloudOff, CloudUpload, Keyboard } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Sample } from '#http/api';
import { appPath, useApi, useApp } from '../../api/index.js';
import {
  Badge,
  Button,
  Kbd,
  LinkButton,
  Loaded,
  Notice,
  Page,
  useKeys,
} from '../../components/index.js';
import { ItemCard } from './item-card.js';
import { KeysDialog } from './keys-dialog.js';
import styles from './sample-page.module.css';
import { Tally } from './tally.js';
import { useJudging } from './use-judging.js';
import { VerdictButtons } from './verdict-buttons.js';
import { describeSample } from './wording.js';

const SAVING = {
  saved: { icon: CloudCheck, children: 'Saved' },
  saving: { icon: CloudUpload, children: 'Saving' },
  late: { icon: CloudOff, tone: 'bad', children: 'Not saved' },
} as const;

const crumbsOf = (app: string): { label: string; to: string }[] => [
  { label: 'Labelling', to: appPath(app, 'labelling') },
];

function Desk({ sample }: { sample: Sample }): ReactNode {
  const app = useApp();
  const judging = useJudging(sample);
  const { saving, states, roleError } = judging;
  const [showsKeys, setShowsKeys] = useState(false);
  useKeys({ '?': () => setShowsKeys(true) });
  const actions = (
    <>
      {!roleError && <Badge {...SAVING[saving]} />}
      <Button icon={Keyboard} onClick={() => setShowsKeys(true)}>
        Keys <Kbd>?</Kbd>
      </Button>
    </>
  );
  const description = <span className="truncate">{describeSample(sample)}</span>;
  return (
    <Page
      fill
      title={sample.name}
      crumbs={crumbsOf(app)}
      description={description}
      actions={actions}
    >
      <div className={styles.desk}>
        <div className={styles.work}>
          <div className={styles.item}>
            {roleError && <Notice>You can look, but not label. {roleError}</Notice>}
            {saving === 'late' && (
              <Notice tone="bad">
                Your last labels have not reached the controller. Keep this page open, and they will
                be sent again.
              </Notice>
            )}
            <ItemCard sample={sample} judging={judging} />
            {!states.includes('-') && (
              <Notice
                tone="good"
                action={
                  <LinkButton small to={appPath(app, 'labelling')}>
                    All samples
                  </LinkButton>
                }
              >
                Every item has been judged.
              </Notice>
            )}
          </div>
          <div className={styles.foot}>
            <VerdictButtons mode={sample.mode} judging={judging} />
          </div>
        </div>
        <Tally sample={sample} judging={judging} />
      </div>
      {showsKeys && <KeysDialog sample={sample} onClose={() => setShowsKeys(false)} />}
    </Page>
  );
}

export function SamplePage(): ReactNode {
  const app = useApp();
  const query = useApi('getSample', { app, id: Number(useParams().sample) || 0 });
  if (query.data && query.error?.status !== 404)
    return <Desk key={query.data.id} sample={query.data} />;
  return (
    <Page title="Sample" crumbs={crumbsOf(app)}>
      <Loaded query={query}>{() => null}</Loaded>
    </Page>
  );
}
