import type { Range } from '#base/diagnostics';
import type { Column } from '#base/sql';
import type { Selection } from './sql/query-tree.js';

/**
 * A checked program: plain data that survives JSON, with each rule already in SQL.
 *
 * The names of relations and their columns are folded by `foldName`, as PostgreSQL folds them in an
 * app's own unquoted SQL. Fold a name that a user gives before looking it up.
 */
export interface Program {
  /** Declared relations and undeclared heads, each after the relations that it reads. */
  readonly relations: readonly Relation[];
  readonly functions: readonly FunctionDeclaration[];
  readonly inferenceRules: readonly InferenceRule[];
}

export interface Annotation {
  /** In lower case. */
  readonly name: string;
  /** Literal arguments, by name or else by position (`"0"`, `"1"`, …). */
  readonly args: Readonly<Record<string, string | number | boolean | null>>;
}

export interface RelationColumn {
  readonly name: string;
  /** Absent for an undeclared head, whose types the database works out from its rules. */
  readonly type?: string;
  /** For an undeclared head, the type as far as the compiler can tell. */
  readonly inferredType?: string;
  readonly annotations: readonly Annotation[];
}

/** Columns whose values name a row of another relation, as `@references` declares. */
export interface Reference {
  /** Unique in its relation: its alias, or else the name of the other relation or of its column. */
  readonly name: string;
  readonly relation: string;
  readonly columns: readonly { readonly from: string; readonly to: string }[];
}

export interface Relation {
  readonly name: string;
  /** The name as app.ddlog spells it, and so as its input files do. */
  readonly spelling: string;
  /** Without `dd_label` and `dd_truthiness`. An undeclared head has `column_0`, `column_1`, … */
  readonly columns: readonly RelationColumn[];
  readonly declared: boolean;
  /** Present for a relation of random variables. It is Boolean when `categories` is empty. */
  readonly variable?: { readonly keys: readonly string[]; readonly categories: readonly string[] };
  readonly annotations: readonly Annotation[];
  readonly references: readonly Reference[];
  /** The relation is the bag union of its rules and its calls. A source has neither. */
  readonly rules: readonly Select[];
  readonly calls: readonly (FunctionCall | ReasonerCall)[];
  readonly range: Range;
}

/**
 * One rule as a SELECT over tables named after their relations. For a rule of a relation, it
 * gives the relation's columns by name and in their declared types, then, for a variable relation,
 * `dd_label boolean` and `dd_truthiness double precision`. The lengths of `varchar(n)`, `char(n)`
 * and `bit(n)` are left for the insert to enforce, since a cast would cut values short.
 *
 * Comments, layout, and the names of DDlog variables leave `sql` as it is, so it can be hashed.
 */
export interface Select {
  readonly sql: string;
  /** The relations that it reads. `R_inference` stands for the marginals of variable relation R. */
  readonly reads: readonly string[];
  readonly range: Range;
  /** What `sql` was written from, for `changeQueries`. */
  readonly selection: Selection;
}

export type Protocol = 'tsj' | 'tsv' | 'json';

/** What the compiler needs to know of a function runtime. `#functions/runtimes` has the real ones. */
export interface RuntimeSyntax {
  /** Whether its functions are given the rows of a rule's body, or whole relations. */
  readonly takes: 'rows' | 'relations';
  /** The endings of the files that it runs: letters and digits, with no dot. */
  readonly endings: readonly string[];
}

/** By name. */
export type Runtimes = Readonly<Record<string, RuntimeSyntax>>;

export interface FunctionDeclaration {
  readonly name: string;
  /** These names, and those of `returns`, are unique and not folded: the UDF's code uses them. */
  readonly parameters: readonly Column[];
  /**
   * They fill a call's relation by position, not by name. A variable relation takes its declared
   * columns, then `dd_label` and `dd_truthiness` as far as there are more. `returns rows like` a
   * variable relation has both of those, if the function is called into a variable relation.
   */
  readonly returns: readonly Column[];
  /** `process` for a command, which `handles` a format; otherwise the runtime of its file's ending. */
  readonly runtime: string;
  readonly implementation: {
    /** A command line for the `process` runtime, and a file for any other. */
    readonly command: string;
    /** What it `handles`. */
    readonly format?: Protocol;
    readonly range: Range;
  };
  readonly annotations: readonly Annotation[];
  readonly range: Range;
}

/** `r += f(…) :- ….` The relation is always a declared one. */
export interface FunctionCall {
  readonly function: string;
  /**
   * One column per argument, named after its parameter and left in the type that it has. There may
   * be fewer arguments than parameters, but not more.
   */
  readonly input: Select;
  readonly options: CallOptions;
}

/** `r += f(a, b).` */
export interface ReasonerCall {
  readonly function: string;
  readonly input: Pick<Select, 'reads' | 'range'>;
}

/** From the annotations of a call, or else of its function. */
export interface CallOptions {
  /** The most processes at once. */
  readonly parallelism?: number;
  /**
   * The same limit. Unlike DeepDive's `@parallelism(1)`, a 1 here does not send every row to one
   * process.
   */
  readonly concurrency?: number;
  /** The tag of the workers that can run it. */
  readonly worker?: string;
  /** One process must see every row. */
  readonly allRows?: boolean;
  /** The same row may give other results next time, so none are cached. */
  readonly volatile?: boolean;
  /** How many rows may fail without failing the task. */
  readonly skipBadRows?: number;
  /** Seconds of silence after which a process is ended. */
  readonly timeout?: number;
}

export type FactorFunction =
  'imply' | 'or' | 'and' | 'equal' | 'linear' | 'ratio' | 'and-categorical';

export interface InferenceRule {
  /** Unique, and the start of its weights' descriptions. */
  readonly name: string;
  readonly function: FactorFunction;
  readonly heads: readonly { readonly relation: string; readonly negated: boolean }[];
  readonly weight:
    | { readonly kind: 'fixed'; readonly value: number }
    | { readonly kind: 'hard' }
    | { readonly kind: 'learned'; readonly parameters: number };
  /**
   * One row per factor. Head atoms range over `groundedTable(relation)`, and the columns are
   * `variable_i` (head i's `dd_id`), `value_i` (its `dd_value`, for a categorical head only),
   * `parameter_j` (weight parameter j, as text), and `feature_value` (double precision).
   * None of them is null: a null parameter or feature value makes no factor.
   * `reads` lists the relations of the body alone.
   */
  readonly factors: Select;
  /**
   * Present if `factors` has one row for all the categories of its variables, which then range over
   * `variablesTable(relation)`. For each parameter that follows from categories, and so is no
   * column, this has its SQL over `head_0` and `head_1`, rows of `groundedTable(relation)`.
   */
  readonly byCategory?: readonly (string | null)[];
  /**
   * Present on the rules that `@votes` adds, each with one head. A side is `for` or `against`.
   * - `votes`: one factor for each distinct vote. Its parameters are the voter and the side.
   * - `confusion`: for a categorical head, what a vote says of every category. Its parameters are
   *   the voter, the side, the category voted on, and the category.
   * - `base-rate`: one factor for each variable. A categorical head's parameter is the category.
   */
  readonly role?: 'votes' | 'confusion' | 'base-rate';
  /** Where a `votes` or `confusion` rule finds its votes. Each such relation has its own rules. */
  readonly votes?: VoteColumns;
}

/** The columns of a relation of votes. */
export interface VoteColumns {
  readonly relation: string;
  /** For each column of the variable relation, `to`, the column that holds it here. */
  readonly fact: readonly { readonly from: string; readonly to: string }[];
  /** True or above 0 is for the fact, and false or below 0 against it. 0 and null abstain. */
  readonly vote: { readonly name: string; readonly isBoolean: boolean };
  /** The column that names the voter. Where it is absent or null, the relation is the voter. */
  readonly voter?: string;
}
