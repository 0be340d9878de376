// Gelman and Rubin's R̂ = √(1 + B ÷ W) for each sampled variable, over the indicators of its values.
// B is the variance between the chains' means m, and W the mean variance within one, m (1 − m).
import { counted } from '#base/diagnostics';

export const CHAINS = 4;

const DOUBTFUL = 1.1;
/** Among many variables, a few exceed `DOUBTFUL` by chance. Only stuck chains exceed this. */
const STUCK = 2;
const DOUBTFUL_SHARE = 0.05;

/** How well the Gibbs chains, each started at random, agree. */
export interface Agreement {
  /** How many variables were sampled. The others are exact. */
  readonly sampled: number;
  /** The largest R̂ among them: 1 if the chains agree, and if there are none. */
  readonly rHat: number;
  /** How many have an R̂ over 1.1. */
  readonly doubtful: number;
}

/** Averages each sampled variable's chains into its probabilities, and compares the chains. */
export class ChainPool {
  private sampled = 0;
  private doubtful = 0;
  private largest = 0;

  constructor(private readonly probabilities: Float64Array) {}

  /**
   * Adds a variable. It has `count` probabilities from `offset`, and `CHAINS` means for each from
   * `at`.
   */
  add(offset: number, count: number, means: Float32Array, at: number): void {
    let between = 0;
    let within = 0;
    for (let i = offset; i < offset + count; i++) {
      let sum = 0;
      let squares = 0;
      for (const end = at + CHAINS; at < end; at++) {
        sum += means[at];
        squares += means[at] * means[at];
      }
      this.probabilities[i] = sum / CHAINS;
      between += (squares - (sum * sum) / CHAINS) / (CHAINS - 1);
      within += (sum - squares) / CHAINS;
    }
    // Chains that never move have no variance, so avoid dividing by zero.
    const ratio = between / Math.max(within, 1e-6);
    this.sampled++;
    if (1 + ratio > DOUBTFUL * DOUBTFUL) this.doubtful++;
    if (ratio > this.largest) this.largest = ratio;
  }

  get agreement(): Agreement {
    return { sampled: this.sampled, rHat: Math.sqrt(1 + this.largest), doubtful: this.doubtful };
  }
}

/** A summary for the user, with a warning if the probabilities should not be trusted. */
export function describeAgreement({ sampled, rHat, doubtful }: Agreement): {
  summary: string;
  warning?: string;
} {
  if (sampled === 0) return { summary: 'all exact' };
  const summary = `${counted(sampled, 'variable')} sampled, R-hat at most ${rHat.toFixed(2)}`;
  if (rHat <= STUCK && doubtful <= DOUBTFUL_SHARE * sampled) return { summary };
  const warning =
    `the Gibbs chains disagree on ${counted(doubtful, 'variable')} (R-hat up to ${rHat.toFixed(2)}), ` +
    'so their probabilities are unreliable; raise -i, or lower the largest weights';
  return { summary, warning };
}
