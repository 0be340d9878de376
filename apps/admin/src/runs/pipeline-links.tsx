import type { ReactNode } from 'react';
import { appPath, useApp } from '../api/index.js';
import { LinkButton } from '../components/index.js';

export const taskPath = (app: string, task: string): string =>
  `${appPath(app, 'pipeline')}?${new URLSearchParams({ task })}`;

/** For a page that is empty until the app has run. */
export function PipelineButton(): ReactNode {
  return <LinkButton to={appPath(useApp(), 'pipeline')}>Go to the pipeline</LinkButton>;
}
