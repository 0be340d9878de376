import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const REPORTS_FOLDER = 'reports';
export const TEMPLATES_FOLDER = 'snapshot-template';
export const DEFAULT_SNAPSHOT_CONF = 'snapshot-default.conf';

/** What makes a folder a report: a script, or a document with bash in it. */
export const isReportProgram = (name: string): boolean =>
  /^report\.(?:sh|py|m?[jt]s)$|^(?:README\.md|data\.sql)\.in$/.test(name);

const statsOf = (...path: string[]): ReturnType<typeof statSync> =>
  statSync(join(...path), { throwIfNoEntry: false });

/** The files and folders in `reports/` that are reports. */
export function listReports(folder: string): string[] {
  const root = join(folder, REPORTS_FOLDER);
  if (!statsOf(root)?.isDirectory()) return [];
  return readdirSync(root)
    .sort()
    .filter((name) => !/^\.|^readme\.md$/i.test(name))
    .filter((name) =>
      statsOf(root, name)?.isDirectory()
        ? readdirSync(join(root, name)).some(isReportProgram)
        : /\.(?:md|sql)$/i.test(name),
    );
}

/**
 * The files that a snapshot of the app's reports depends on. There are none if it has no reports.
 */
export function reportFiles(folder: string): string[] {
  const reports = listReports(folder).map((name) => `${REPORTS_FOLDER}/${name}`);
  if (!statsOf(folder, DEFAULT_SNAPSHOT_CONF)) return reports;
  return [...reports, DEFAULT_SNAPSHOT_CONF, TEMPLATES_FOLDER];
}
