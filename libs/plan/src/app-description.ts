import type { Program } from '#ddlog';
import type { InferenceSettings, LearningSettings } from '#sampler';
import type { Calibration, Fingerprint, ReadSettings, ScriptStep } from './task.js';

/** Where a source relation's rows come from. `files` holds the digest of each file involved. */
export interface Input {
  readonly kind: 'rows' | 'script';
  readonly path: string;
  readonly files: Fingerprint;
}

export interface Settings {
  readonly calibration: Calibration;
  readonly learning: LearningSettings;
  readonly inference: InferenceSettings;
  /** By relation. */
  readonly inputs: ReadonlyMap<string, ReadSettings>;
}

/** All that the planner knows of an app. */
export interface AppDescription {
  readonly program: Program;
  readonly settings: Settings;
  readonly init?: { readonly steps: readonly ScriptStep[]; readonly files: Fingerprint };
  /** By relation. */
  readonly inputs: ReadonlyMap<string, Input>;
  /** By function: the digest of each file that implements it. */
  readonly udfFiles: ReadonlyMap<string, Fingerprint>;
}
