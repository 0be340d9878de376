import type { ReadOptions } from '#files/formats';
import type { Program } from '#language/ddlog';
import type { InferenceSettings, LearningSettings } from '#solvers/sampler';
import type { DigestsByPath } from './fingerprint.js';

export type ScriptStep = { readonly file: string } | { readonly command: string };

/** How to read a file, where its name and contents do not say. */
export type ReadSettings = Pick<
  ReadOptions,
  'format' | 'encoding' | 'delimiter' | 'header' | 'decimal' | 'dateOrder'
> & { readonly skipBadRows?: boolean };

export interface Calibration {
  readonly holdoutFraction: number;
  readonly holdoutQuery?: string;
  readonly observationQuery?: string;
}

/** Where a source relation's rows come from. `files` holds the digest of each file involved. */
export interface Input {
  readonly kind: 'rows' | 'script';
  readonly path: string;
  readonly files: DigestsByPath;
}

/** One of the older extractors of `deepdive.conf`, as a shell script. */
export interface Extractor {
  readonly name: string;
  readonly command: string;
  readonly files: DigestsByPath;
  /** The relations that it reads, and the one that it adds to. */
  readonly inputs: readonly string[];
  readonly output?: string;
  /** Other extractors. */
  readonly dependencies: readonly string[];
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
  readonly init?: { readonly steps: readonly ScriptStep[]; readonly files: DigestsByPath };
  /** By relation. */
  readonly inputs: ReadonlyMap<string, Input>;
  readonly extractors: readonly Extractor[];
  /** By function: the digest of each file that implements it. */
  readonly udfFiles: ReadonlyMap<string, DigestsByPath>;
  readonly reportFiles?: DigestsByPath;
}
