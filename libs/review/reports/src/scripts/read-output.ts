import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, UserError } from '#base/diagnostics';
import { readText } from '#files/formats';
import { chartOf } from '../chart.js';
import { tableOf, type Block, type Content, type ReportTable, type Value } from '../report.js';
import { tableOfJson } from './data-files.js';

const ATTRIBUTES = String.raw`(?:[^>"']|"[^"]*"|'[^']*')*`;
// Code comes first, so that what looks like HTML in it is left alone.
const MARKUP = new RegExp(
  [
    '(?<code>```[^]*?```|`[^`\\n]*`)',
    String.raw`<table\b[^>]*>(?<table>[^]*?)</table>`,
    String.raw`<chart\b(?<chart>${ATTRIBUTES})>(?:\s*</chart>)?`,
    String.raw`<!--[^]*?-->|(?<!\\)</?(?:div|span|center|p|br)\b${ATTRIBUTES}>`,
  ].join('|'),
  'gi',
);
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: ' ' };

const textOfHtml = (html: string): string =>
  html
    .replace(/<[^>]*>/g, '')
    .trim()
    .replace(/&(?:#([1-9]\d{0,4})|(amp|lt|gt|quot|nbsp));/g, (_, code?: string, name?: string) =>
      name ? ENTITIES[name] : String.fromCodePoint(Number(code)),
    );

function tableOfHtml(html: string): ReportTable {
  const [names = [], ...rows] = [...html.matchAll(/<tr\b[^>]*>([^]*?)<\/tr>/gi)].map(([, row]) =>
    [...row.matchAll(/<t[hd]\b[^>]*>([^]*?)<\/t[hd]>/gi)].map(([, cell]) => textOfHtml(cell)),
  );
  return tableOf(
    names,
    rows.map((row) => names.map((_, at) => row[at] ?? null)),
  );
}

function parseJson(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new UserError(`${place} is not JSON: ${describeError(cause)}`, { cause });
  }
}

/** The files that a report's script left in its folder. */
class Output {
  private readonly charted = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly template: string,
    private readonly warn: (line: string) => void,
  ) {}

  json(file: string): unknown {
    const text = readText(join(this.folder, file));
    return text?.trim() ? parseJson(text, `${this.template}: ${file}`) : undefined;
  }

  /** The page shows no HTML, so its tables and charts become blocks, and its layout is dropped. */
  blocksOf(markdown: string): Block[] {
    const blocks: Block[] = [];
    let [text, at] = ['', 0];
    for (const match of markdown.matchAll(MARKUP)) {
      const { code, table, chart } = match.groups as Partial<Record<string, string>>;
      text += markdown.slice(at, match.index) + (code ?? '');
      at = match.index + match[0].length;
      if (table === undefined && chart === undefined) continue;
      const block = table === undefined ? this.chartTag(chart!) : tableOfHtml(table);
      blocks.push({ kind: 'markdown', text }, { kind: 'table', ...block });
      text = '';
    }
    return [...blocks, { kind: 'markdown', text: text + markdown.slice(at) }];
  }

  /** Each `NAME.json` that holds a table, with the chart that `NAME.chart` describes. */
  dataBlocks(): Block[] {
    const files = readdirSync(this.folder).filter((file) => /^(?!report\.).*\.json$/.test(file));
    return files.sort().flatMap((file) => {
      const table = this.charted.has(file) ? undefined : tableOfJson(this.json(file));
      if (!table) return [];
      const spec = file.replace(/json$/, 'chart');
      const wanted = this.json(spec) as
        { type?: string; x?: string; y?: string | string[] } | undefined;
      const y = wanted?.y === undefined ? undefined : [wanted.y].flat();
      const chart = wanted && chartOf(table, { ...wanted, y }, `${this.template}: ${spec}`);
      return [{ kind: 'table', ...table, chart }];
    });
  }

  private chartTag(attributes: string): ReportTable & Pick<Block & { kind: 'table' }, 'chart'> {
    const given = new Map(
      [...attributes.matchAll(/([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)].map(
        ([, name, double, single]) => [name, double ?? single],
      ),
    );
    const place = `${this.template}: <chart>`;
    if (given.has('highcharts-options'))
      this.warn(`warning: ${place}: highcharts-options is left out`);
    const file = `${given.get('data-file')?.replace(/\.json$/, '') ?? 'data'}.json`;
    this.charted.add(file);
    const inline = given.get('data');
    const table = tableOfJson(inline ? parseJson(textOfHtml(inline), place) : this.json(file));
    if (!table) throw new UserError(`${place}: there is no table in ${inline ? 'its data' : file}`);
    const y = given.get('y-axis')?.split(',');
    return {
      ...table,
      chart: chartOf(table, { type: given.get('type'), x: given.get('x-axis'), y }, place),
    };
  }
}

/** What a script made: `README.md` or else what it printed, its tables, and `report.json`. */
export function readOutput(
  folder: string,
  printed: string,
  template: string,
  warn: (line: string) => void,
): Omit<Content, 'parameters'> {
  const output = new Output(folder, template, warn);
  const readme = join(folder, 'README.md');
  const blocks = output.blocksOf(existsSync(readme) ? readText(readme)! : printed);
  const values = Object.entries(output.json('report.json') ?? {}).map(
    ([name, value]: [string, unknown]): [string, Value] => [
      name,
      typeof value === 'object' && value !== null ? JSON.stringify(value) : (value as Value),
    ],
  );
  return { blocks: [...blocks, ...output.dataBlocks()], values: Object.fromEntries(values) };
}
