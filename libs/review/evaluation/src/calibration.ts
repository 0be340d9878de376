/** The counts of the variables whose probability falls in one of several equal ranges. */
export interface Bucket {
  readonly all: number;
  readonly heldOutTrue: number;
  readonly heldOutFalse: number;
}

/** A proportion, and its 95% interval. */
export interface Share {
  readonly share: number;
  readonly low: number;
  readonly high: number;
}

export interface CalibratedBucket extends Bucket {
  readonly from: number;
  readonly to: number;
  readonly heldOut: number;
  /** The share of held-out variables that are true, and its 95% interval. Absent without any. */
  readonly accuracy?: Share;
}

export interface Calibration {
  readonly buckets: readonly CalibratedBucket[];
  readonly all: number;
  readonly heldOut: number;
}

/** Wilson's score interval, which stays sensible for a handful of trials and at 0 and 1. */
export function wilson(successes: number, trials: number): Share {
  const z = 1.96;
  const share = successes / trials;
  const centre = (successes + z ** 2 / 2) / (trials + z ** 2);
  const reach = (z * Math.sqrt(successes * (1 - share) + z ** 2 / 4)) / (trials + z ** 2);
  return { share, low: Math.max(0, centre - reach), high: Math.min(1, centre + reach) };
}

/** Works out each bucket's range and accuracy. The buckets divide 0 to 1 equally, in order. */
export function calibrate(counts: readonly Bucket[]): Calibration {
  const buckets = counts.map(({ all, heldOutTrue, heldOutFalse }, index) => {
    const heldOut = heldOutTrue + heldOutFalse;
    return {
      from: index / counts.length,
      to: (index + 1) / counts.length,
      all,
      heldOutTrue,
      heldOutFalse,
      heldOut,
      ...(heldOut > 0 && { accuracy: wilson(heldOutTrue, heldOut) }),
    };
  });
  return {
    buckets,
    all: buckets.reduce((sum, bucket) => sum + bucket.all, 0),
    heldOut: buckets.reduce((sum, bucket) => sum + bucket.heldOut, 0),
  };
}
