import { foldName, inferenceTable } from '../names.js';
import type { Relation } from '../program.js';
import type { Reporter } from '../reporter.js';
import { resultType } from '../sql-functions.js';
import type { Name } from '../syntax/syntax-tree.js';

export interface TableColumn {
  readonly name: string;
  /** As `normalType` spells it. Absent where only the database knows it. */
  readonly type?: string;
}

/** What the checker knows of a relation. */
export interface RelationSymbol {
  readonly name: string;
  readonly spelling: string;
  readonly origin: 'declared' | 'derived' | 'marginals';
  /** Those of a derived relation get their types once its rules are checked. */
  columns: readonly TableColumn[];
  /** Its rules have errors, which may be why some of its types are unknown. */
  faulty?: boolean;
  /** The declared columns' names before they were folded. */
  readonly columnSpellings?: readonly string[];
  readonly variable?: Relation['variable'];
}

export const LABEL_COLUMNS = [
  { name: 'dd_label', type: 'boolean' },
  { name: 'dd_truthiness', type: 'double precision' },
] as const;

export const MARGINAL_COLUMNS = [
  { name: 'dd_id', type: 'bigint' },
  ...LABEL_COLUMNS,
  { name: 'expectation', type: 'double precision' },
] as const;

/** The relations that rules can name. */
export class Schema {
  private readonly bySpelling = new Map<string, RelationSymbol>();
  private readonly byName = new Map<string, RelationSymbol>();

  constructor(
    private readonly report: Reporter,
    private readonly damagedNames: ReadonlySet<string>,
    private readonly unknownHint = 'declare it as `name(column type, …).`, or give it a rule',
  ) {}

  add(table: RelationSymbol): RelationSymbol {
    this.bySpelling.set(table.spelling, table);
    if (!this.byName.has(table.name)) this.byName.set(table.name, table);
    if (table.variable) {
      this.add({
        name: inferenceTable(table.name),
        spelling: inferenceTable(table.spelling),
        origin: 'marginals',
        columns: table.columns.concat(MARGINAL_COLUMNS),
      });
    }
    return table;
  }

  forget(spelling: string): void {
    const table = this.find(spelling)!;
    this.bySpelling.delete(table.spelling);
    this.byName.delete(table.name);
  }

  tables(): RelationSymbol[] {
    return [...this.bySpelling.values()];
  }

  *variableSpellings(): Generator<string> {
    for (const table of this.bySpelling.values()) if (table.variable) yield table.spelling;
  }

  find(spelling: string): RelationSymbol | undefined {
    return this.bySpelling.get(spelling) ?? this.byName.get(foldName(spelling));
  }

  /**
   * Whether a statement with a syntax error may have defined this name. If so, its uses are not
   * reported.
   */
  isDamaged(spelling: string): boolean {
    const name = foldName(spelling);
    return this.damagedNames.has(name) || this.damagedNames.has(name.replace(/_inference$/, ''));
  }

  /** Finds it, or reports that there is none. */
  resolve({ text, range }: Name): RelationSymbol | undefined {
    const table = this.find(text);
    if (!table && !this.isDamaged(text)) {
      const hint =
        resultType(foldName(text), []) === 'boolean'
          ? `a function is a condition only in square brackets: \`[${text}(…)]\``
          : (this.report.suggest(text, this.bySpelling.keys()) ?? this.unknownHint);
      this.report.error('unknown-relation', range, `there is no relation \`${text}\``, hint);
    }
    return table;
  }
}

export function describeTable({ spelling, columns }: RelationSymbol): string {
  return `\`${spelling}(${columns.map(({ name }) => name).join(', ')})\``;
}
