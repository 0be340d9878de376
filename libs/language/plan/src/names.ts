export const INIT_TASK = 'init/app';
export const VARIABLES_TASK = 'ground/variables';
export const LEARN_TASK = 'weights';
export const INFER_TASK = 'probabilities';
export const MAP_TASK = 'most-likely-world';
export const PLOTS_TASK = 'calibration-plots';
export const REPORTS_TASK = 'report-snapshot';

/** The task that fills a relation, whether from a file, a script or rules. */
export const relationTask = (relation: string): string => `data/${relation}`;

export const extractorTask = (name: string): string => `process/${name}`;

// Apps' own SQL reads these tables, so they have DeepDive's names.
export const HOLDOUT_TABLE = 'dd_graph_variables_holdout';
export const OBSERVATION_TABLE = 'dd_graph_variables_observation';
export const WEIGHTS_TABLE = 'dd_inference_result_weights_mapping';
export const mapTable = (relation: string): string => `${relation}_map`;
export const calibrationTable = (relation: string): string => `${relation}_calibration`;

/** While this table of kept weights exists, they are used and nothing is learned. */
export const REUSED_WEIGHTS_TABLE = 'dd_graph_weights_reuse';

/** Every saved label. It is a view that no task owns, so it is read in full and never set aside. */
export const LABELS_VIEW = 'dd_labels';

/** What the labels of a Mindtagger task are filed under, unless they are a relation's. */
export const taskSubject = (name: string): string => `task:${name}`;
