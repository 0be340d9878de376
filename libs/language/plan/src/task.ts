import type { Range } from '#base/diagnostics';
import type { Column } from '#base/sql';
import type { ReadOptions } from '#files/formats';
import type {
  Annotation,
  CallOptions,
  FunctionDeclaration,
  InferenceRule,
  Protocol,
  Reasoner,
  Select,
} from '#language/ddlog';
import type { InferenceSettings, LearningSettings } from '#solvers/sampler';

/** What a task's output follows from: digests, under the names that `deepdive plan` shows. */
export type Fingerprint = Readonly<Record<string, string>>;

interface TaskBase {
  readonly name: string;
  /** The part of its fingerprint that the app's files decide. */
  readonly definition: Fingerprint;
  /** The tables that it reads and writes. */
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** Tasks whose private output, which is in no user's table, it reads. */
  readonly uses: readonly string[];
  /** Every task that must be done first. */
  readonly needs: readonly string[];
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
}

export type ScriptStep = { readonly file: string } | { readonly command: string };

/** Runs programs for their side effects. What they load counts as its output. */
export interface ScriptTask extends TaskBase {
  readonly kind: 'script';
  readonly steps: readonly ScriptStep[];
  /** The relation that it is expected to load, which is made ready first. */
  readonly table?: Table;
}

/** How to read a file, where its name and contents do not say. */
export type ReadSettings = Pick<
  ReadOptions,
  'format' | 'encoding' | 'delimiter' | 'header' | 'decimal' | 'dateOrder'
> & { readonly skipBadRows?: boolean };

export interface LoadTask extends TaskBase {
  readonly kind: 'load';
  readonly table: Table;
  /** A file, folder or script, relative to the app. Without one, users load the relation. */
  readonly source?: string;
  readonly settings: ReadSettings;
}

/** Fills a relation from saved labels. */
export interface LabelsTask extends TaskBase {
  readonly kind: 'labels';
  readonly table: Table;
  /** What the labels are filed under; if that is a relation, its columns. */
  readonly subject: string;
  readonly keys?: readonly string[];
}

/** Takes a snapshot of the app's own reports. */
export interface ReportsTask extends TaskBase {
  readonly kind: 'reports';
}

export interface UdfTask extends TaskBase {
  readonly kind: 'udf';
  readonly function: string;
  readonly implementation: FunctionDeclaration['implementation'] & { readonly format: Protocol };
  readonly input: Select;
  readonly outputs: readonly Column[];
  readonly options: CallOptions;
  /** The digest of all that its results follow from, but for their rows. */
  readonly code: string;
  /** All the app's calls of the same function: by task, the digest of its rule. */
  readonly siblings: Readonly<Record<string, string>>;
}

/** Runs a Markov logic, answer set or BLOG program on the whole of the relations that it reads. */
export interface ReasonTask extends TaskBase {
  readonly kind: 'reason';
  readonly function: string;
  readonly reasoner: Reasoner;
  /** The program, relative to the app. */
  readonly path: string;
  readonly output: Table;
  readonly options: Annotation['args'];
  readonly seed: number;
}

/** Fills a relation from its rules and from the output of the calls that it `uses`. */
export interface DeriveTask extends TaskBase {
  readonly kind: 'derive';
  readonly relation: string;
  /** Absent for an undeclared head. */
  readonly columns?: readonly Column[];
  readonly rules: readonly Select[];
  readonly range: Range;
}

export interface VariableRelation extends Table {
  readonly keys: readonly string[];
  readonly categories: readonly string[];
}

export interface Calibration {
  readonly holdoutFraction: number;
  readonly holdoutQuery?: string;
  readonly observationQuery?: string;
}

export interface VariablesTask extends TaskBase {
  readonly kind: 'variables';
  readonly relations: readonly VariableRelation[];
  readonly calibration: Calibration;
}

export interface FactorsTask extends TaskBase {
  readonly kind: 'factors';
  readonly rule: InferenceRule;
}

/** What it takes to read the factor graph back from the tables that grounding wrote. */
export interface Model {
  readonly relations: readonly VariableRelation[];
  readonly rules: readonly { readonly task: string; readonly rule: InferenceRule }[];
}

export interface LearnTask extends TaskBase {
  readonly kind: 'learn';
  readonly model: Model;
  readonly settings: LearningSettings;
}

export interface InferTask extends TaskBase {
  readonly kind: 'infer';
  readonly model: Model;
  readonly settings: InferenceSettings;
}

/** Finds the most likely world. It runs only when it is asked for. */
export interface MapTask extends Omit<InferTask, 'kind'> {
  readonly kind: 'map';
}

export interface PlotsTask extends TaskBase {
  readonly kind: 'plots';
  readonly relations: readonly VariableRelation[];
}

export type Task =
  | ScriptTask
  | LoadTask
  | LabelsTask
  | ReportsTask
  | UdfTask
  | ReasonTask
  | DeriveTask
  | VariablesTask
  | FactorsTask
  | LearnTask
  | InferTask
  | MapTask
  | PlotsTask;

/** A task before the planner has linked it to the writers of the tables that it reads. */
export type Draft<T extends Task = Task> = T extends Task
  ? Omit<T, 'needs'> & { readonly needs?: readonly string[] }
  : never;
