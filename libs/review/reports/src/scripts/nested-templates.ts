import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '#files/formats';
import { isReportProgram } from '#store/project';

function patternOf(glob: string): RegExp {
  const source = glob
    .replace(/\/$/, '')
    .replace(/[^\w*?]/g, '\\$&')
    .replace(/[*]/g, '.*')
    .replace(/[?]/g, '.');
  return new RegExp(`^${source}$`);
}

/**
 * The reports in and under a template's folder, ordered by `reports.order`. `path` is relative to
 * the app.
 */
export function nestedTemplates(app: string, path: string): string[] {
  const entries = readdirSync(join(app, path), { withFileTypes: true });
  const order = (readText(join(app, path, 'reports.order')) ?? '').split(/\s+/).filter(Boolean);
  const rest = order.includes('*') ? order.indexOf('*') : order.length;
  const rank = (name: string): number => {
    const at = order.findIndex((glob) => glob !== '*' && patternOf(glob).test(name));
    return at < 0 ? rest : at;
  };
  const inner = entries
    .filter((entry) => entry.isDirectory() && !/^(?:\.|node_modules$)/.test(entry.name))
    .map(({ name }) => name)
    .sort()
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((name) => nestedTemplates(app, `${path}/${name}`));
  return entries.some(({ name }) => isReportProgram(name)) ? [path, ...inner] : inner;
}
