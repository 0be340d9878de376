import { statSync } from 'node:fs';
import { join } from 'node:path';
import { hideSecrets, isOutage, type Connection } from '#base/database';
import { describeError, didYouMean, UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import type { ProcessContext } from '#functions/udf';
import {
  DEFAULT_SNAPSHOT_CONF,
  listReports,
  REPORTS_FOLDER,
  TEMPLATES_FOLDER,
} from '#store/project';
import { makeDocument } from './documents/make-document.js';
import { MOST_MEGABYTES, type Block, type Content, type Report } from './report.js';
import { nestedTemplates } from './scripts/nested-templates.js';
import { runTemplate } from './scripts/run-template.js';
import { readSnapshotConf, type ReportRequest } from './snapshot-conf.js';
import { withinTimeLimit, type TimedContext } from './time-limit.js';

const KEPT_LOG_LINES = 50;

/**
 * Mindbender's built-in reports read tables that DeepDive no longer makes. For each, this says
 * where to find its figures instead.
 */
const BUILT_IN: Readonly<Record<string, string>> = {
  corpus: '`deepdive status` counts the rows of each relation',
  learning: 'the Quality page shows the strongest features',
  variable: 'the Quality page shows calibration, features and supervision',
};

const nameOf = (entry: string): string => entry.replace(/\.(?:md|sql)$/i, '');

/** The file or folders that a template's name refers to, relative to the app. */
function findTemplates(app: string, name: string): string[] {
  const entries = listReports(app);
  const own = entries.filter((entry) => entry === name || nameOf(entry) === name);
  const inside = !name.split('/').includes('..');
  const folder = `${TEMPLATES_FOLDER}/${name.replace(/\/+$/, '')}`;
  const places =
    own.length > 0 ? own.map((entry) => `${REPORTS_FOLDER}/${entry}`) : inside ? [folder] : [];
  const paths = places.flatMap((path) => {
    const stats = statSync(join(app, path), { throwIfNoEntry: false });
    return stats?.isDirectory() ? nestedTemplates(app, path) : own.length > 0 ? [path] : [];
  });
  if (paths.length > 0) return paths;
  const [family] = name.split('/');
  if (Object.hasOwn(BUILT_IN, family)) {
    throw new UserError(`Mindbender's built-in report ${name} is not supported`, {
      hint: `${BUILT_IN[family]}; or write your own as ${REPORTS_FOLDER}/${family}.md`,
    });
  }
  throw new UserError(`there is no report named ${name}`, {
    hint: didYouMean(name, entries.map(nameOf)) ?? `write it as ${REPORTS_FOLDER}/${name}.md`,
  });
}

/** A heading at the very start is the report's title. */
function titled(
  { title, blocks, ...rest }: Content,
  fallback: string,
): Content & { title: string } {
  const isShown = (block: Block): boolean => block.kind !== 'markdown' || block.text.trim() !== '';
  const [first, ...others] = blocks.filter(isShown);
  const heading = first?.kind === 'markdown' && /^\s*#{1,6} +(.*)([^]*)/.exec(first.text);
  if (!heading) return { ...rest, title: title || fallback, blocks: blocks.filter(isShown) };
  return {
    ...rest,
    title: heading[1].replace(/\\(.)|[`*]/g, '$1').trim(),
    blocks: [{ kind: 'markdown' as const, text: heading[2] }, ...others].filter(isShown),
  };
}

/**
 * Makes one report. A failure becomes the report's `error`, so that the other reports are still
 * made.
 */
async function attempt(
  template: string,
  { parameters, section, exported }: ReportRequest,
  context: ProcessContext,
  make: (context: TimedContext) => Promise<Content>,
): Promise<Report> {
  const given = Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
  const name = given.length > 0 ? `${template}(${given.sort().join(', ')})` : template;
  // Anyone who can read a report sees its errors and log, so the database's password is hidden
  // there.
  const clean = (text: string): string => hideSecrets(text, context.env.DEEPDIVE_DB_URL);
  const log: string[] = [];
  const onStderr = (line: string): void => {
    if (log.push(clean(line)) > KEPT_LOG_LINES) log.shift();
    context.onStderr(line);
  };
  const known = { name, section: section ?? null, log };
  try {
    const env = { ...exported, ...context.env };
    const content = await withinTimeLimit(template, { ...context, onStderr, env }, make);
    if (JSON.stringify(content).length > MOST_MEGABYTES * 1e6) {
      throw new UserError(`${template} is larger than ${MOST_MEGABYTES} MB`, {
        hint: 'show fewer rows, or shorter values',
      });
    }
    return { ...known, ...titled(content, template), error: null };
  } catch (error) {
    context.signal.throwIfAborted();
    if (isOutage(error)) throw error;
    return {
      ...known,
      title: template,
      parameters,
      blocks: [],
      values: {},
      error: clean(describeError(error)),
    };
  }
}

const failed = (request: ReportRequest, context: ProcessContext, error: unknown): Promise<Report> =>
  attempt(request.template, request, context, () => {
    throw error;
  });

/** Makes one template's report, and those nested in it. `context` is that of the app. */
export async function makeReport(
  db: Connection,
  request: ReportRequest,
  context: ProcessContext,
): Promise<Report[]> {
  const { template, parameters } = request;
  let paths: string[];
  try {
    paths = findTemplates(context.folder, template);
  } catch (error) {
    return [await failed(request, context, error)];
  }
  const reports = [];
  for (const path of paths) {
    const isFile = statSync(join(context.folder, path)).isFile();
    const name = path.slice(path.indexOf('/') + 1);
    reports.push(
      await attempt(isFile ? nameOf(name) : name, request, context, (context) =>
        isFile
          ? makeDocument(db, path, parameters, context)
          : runTemplate(path, parameters, context),
      ),
    );
  }
  return reports;
}

/** The reports that a configuration lists; with the default one, also the rest of `reports/`. */
export async function makeReports(
  db: Connection,
  context: ProcessContext,
  conf = DEFAULT_SNAPSHOT_CONF,
): Promise<Report[]> {
  const reports: Report[] = [];
  let listed: ReportRequest[] = [];
  try {
    const text = readText(join(context.folder, conf));
    if (text) {
      listed = await withinTimeLimit(conf, context, (context) =>
        readSnapshotConf({ name: conf, text }, context),
      );
    }
  } catch (error) {
    reports.push(await failed({ template: conf, parameters: {} }, context, error));
  }
  const others = new Set(
    conf === DEFAULT_SNAPSHOT_CONF ? listReports(context.folder).map(nameOf) : [],
  );
  for (const { template } of listed) others.delete(nameOf(template));
  for (const request of [
    ...[...others].map((template) => ({ template, parameters: {} })),
    ...listed,
  ]) {
    for (const report of await makeReport(db, request, context)) {
      const duplicates = reports.filter(
        ({ name }) => name.replace(/ #\d+$/, '') === report.name,
      ).length;
      reports.push(
        duplicates > 0 ? { ...report, name: `${report.name} #${duplicates + 1}` } : report,
      );
    }
  }
  return reports;
}
