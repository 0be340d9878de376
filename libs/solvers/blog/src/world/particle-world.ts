import type { Value } from './value.js';
import type { Variable } from './variable.js';
import { World } from './world.js';

/** What one particle read at one step. Particles with a common ancestor share its history. */
export interface History {
  readonly step: number;
  /** Alternating variables and values. */
  readonly entries: (Variable | Value)[];
  readonly earlier: History | undefined;
}

/** A world that carries on from a particle's history. */
export class ParticleWorld extends World {
  override readonly isForward = false;
  private history!: History;

  /** Starts a step of a particle, and returns the history that the step will fill in. */
  resume(earlier: History | undefined, step: number): History {
    this.clear();
    return (this.history = { step, entries: [], earlier });
  }

  protected override has(variable: Variable): boolean {
    return super.has(variable) || this.recall(variable) !== undefined;
  }

  protected override resolve(variable: Variable): Value {
    let value = this.recall(variable);
    if (value === undefined) {
      value = super.resolve(variable);
      variable.firstStep = Math.min(variable.firstStep, this.history.step);
    }
    // Record a recalled value in this step too, so that the next need not search further back.
    this.history.entries.push(variable, value);
    variable.epoch = this.epoch;
    return (variable.value = value);
  }

  private recall(variable: Variable): Value | undefined {
    for (
      let past = this.history.earlier;
      past && past.step >= variable.firstStep;
      past = past.earlier
    ) {
      const at = past.entries.indexOf(variable);
      if (at >= 0) return past.entries[at + 1] as Value;
    }
    return undefined;
  }
}
