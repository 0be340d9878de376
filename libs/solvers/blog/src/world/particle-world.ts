import type { Value } from './value.js';
import type { Variable } from './variable.js';
import { World } from './world.js';

/** What one particle read at one step. Particles with a common ancestor share its history. */
export interface History {
  readonly step: number;
  /** Variables and their values, in turn. */
  readonly entries: (Variable | Value)[];
  readonly earlier: History | undefined;
}

/** A world that carries on from a particle's history. */
export class ParticleWorld extends World {
  override readonly isForward = false;
  private history!: History;

  /** Opens a step of a particle, and gives the history that the step will fill. */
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
    // What is recalled is noted again, so that the next step finds it at once.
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
