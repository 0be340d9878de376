export const INIT_TASK = 'init/app';
export const VARIABLES_TASK = 'ground/variables';
export const LEARN_TASK = 'weights';
export const INFER_TASK = 'probabilities';
export const MAP_TASK = 'most-likely-world';
export const PLOTS_TASK = 'calibration-plots';

/** The task that fills a relation, whether from a file, a script or rules. */
export const relationTask = (relation: string): string => `data/${relation}`;

// Apps' own SQL reads these tables, so they have DeepDive's names.
export const HOLDOUT_TABLE = 'dd_graph_variables_holdout';
export const OBSERVATION_TABLE = 'dd_graph_variables_observation';
export const WEIGHTS_TABLE = 'dd_inference_result_weights_mapping';
export const mapTable = (relation: string): string => `${relation}_map`;
export const calibrationTable = (relation: string): string => `${relation}_calibration`;

/** While this table of kept weights exists, they are used and nothing is learned. */
export const REUSED_WEIGHTS_TABLE = 'dd_graph_weights_reuse';
